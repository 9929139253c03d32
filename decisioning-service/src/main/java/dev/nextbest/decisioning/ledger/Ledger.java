package dev.nextbest.decisioning.ledger;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One customer's history, summed so that its size does not follow its length.
 *
 * @param lifetime everything that ever happened
 * @param recent what lies in the windows that it was read for; no tally straddles the edge of one of those
 */
public record Ledger(List<Tally> lifetime, List<Tally> recent) {
    public static final Ledger EMPTY = new Ledger(List.of(), List.of());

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
        Tally latest = null;
        for (Tally tally : lifetime) {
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
