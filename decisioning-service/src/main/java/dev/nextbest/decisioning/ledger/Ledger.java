package dev.nextbest.decisioning.ledger;

import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One customer's history, summed so that its size does not follow its length.
 *
 * @param lifetime everything that ever happened; empty unless it was read for a window that takes in all time
 * @param recent what lies in the windows that it was read for; no tally straddles the edge of one of those
 */
public record Ledger(List<Tally> lifetime, List<Tally> recent) {
    public static final Ledger EMPTY = new Ledger(List.of(), List.of());

    /** As a decision's record keeps it: each list as {@link Tallies}, in Base64. */
    public record Packed(String lifetime, String recent) {
        public Ledger unpack(Function<String, Target> offers) {
            return new Ledger(
                    Tallies.unpack(Base64.getDecoder().decode(lifetime), offers),
                    Tallies.unpack(Base64.getDecoder().decode(recent), offers));
        }
    }

    public Packed pack() {
        return new Packed(
                Base64.getEncoder().encodeToString(Tallies.pack(lifetime)),
                Base64.getEncoder().encodeToString(Tallies.pack(recent)));
    }

    public long count(Window window, Predicate<Tally> counted) {
        long count = 0;
        for (Tally tally : window.equals(Window.EVER) ? lifetime : recent) {
            count += window.includes(tally.last()) && counted.test(tally) ? tally.count() : 0;
        }
        return count;
    }

    public Stream<Tally> within(Window window) {
        return (window.equals(Window.EVER) ? lifetime : recent).stream().filter(tally -> window.includes(tally.last()));
    }

    public @Nullable Tally latest(Predicate<Tally> counted) {
        return latestOf(recent, counted, latestOf(lifetime, counted, null));
    }

    private static @Nullable Tally latestOf(List<Tally> tallies, Predicate<Tally> counted, @Nullable Tally soFar) {
        Tally latest = soFar;
        for (Tally tally : tallies) {
            if (counted.test(tally) && (latest == null || tally.last().isAfter(latest.last()))) {
                latest = tally;
            }
        }
        return latest;
    }

    public Ledger plus(List<Tally> added) {
        return new Ledger(
                Stream.concat(lifetime.stream(), added.stream()).toList(),
                Stream.concat(recent.stream(), added.stream()).toList());
    }
}
