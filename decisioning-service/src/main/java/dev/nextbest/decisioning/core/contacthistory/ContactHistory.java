package dev.nextbest.decisioning.core.contacthistory;

import dev.nextbest.common.json.SchemaName;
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
 * @param recent what lies in the windows that it was read for; no aggregate straddles the edge of one of those
 */
@SchemaName("Ledger")
public record ContactHistory(List<InteractionAggregate> lifetime, List<InteractionAggregate> recent) {
    public static final ContactHistory EMPTY = new ContactHistory(List.of(), List.of());

    /** As a decision's record keeps it: each list as {@link InteractionAggregateCodec}, in Base64. */
    public record Packed(String lifetime, String recent) {
        public ContactHistory unpack(Function<String, Target> offers) {
            return new ContactHistory(
                    InteractionAggregateCodec.unpack(Base64.getDecoder().decode(lifetime), offers),
                    InteractionAggregateCodec.unpack(Base64.getDecoder().decode(recent), offers));
        }
    }

    public Packed pack() {
        return new Packed(
                Base64.getEncoder().encodeToString(InteractionAggregateCodec.pack(lifetime)),
                Base64.getEncoder().encodeToString(InteractionAggregateCodec.pack(recent)));
    }

    public long count(Window window, Predicate<InteractionAggregate> counted) {
        long count = 0;
        for (InteractionAggregate aggregate : window.equals(Window.EVER) ? lifetime : recent) {
            count += window.includes(aggregate.last()) && counted.test(aggregate) ? aggregate.count() : 0;
        }
        return count;
    }

    public Stream<InteractionAggregate> within(Window window) {
        return (window.equals(Window.EVER) ? lifetime : recent)
                .stream().filter(aggregate -> window.includes(aggregate.last()));
    }

    public @Nullable InteractionAggregate latest(Predicate<InteractionAggregate> counted) {
        return latestOf(recent, counted, latestOf(lifetime, counted, null));
    }

    private static @Nullable InteractionAggregate latestOf(
            List<InteractionAggregate> aggregates,
            Predicate<InteractionAggregate> counted,
            @Nullable InteractionAggregate soFar) {
        InteractionAggregate latest = soFar;
        for (InteractionAggregate aggregate : aggregates) {
            if (counted.test(aggregate) && (latest == null || aggregate.last().isAfter(latest.last()))) {
                latest = aggregate;
            }
        }
        return latest;
    }

    public ContactHistory withoutLifetime() {
        return new ContactHistory(List.of(), recent);
    }

    public ContactHistory with(ContactHistory other) {
        return new ContactHistory(
                Stream.concat(lifetime.stream(), other.lifetime.stream()).toList(),
                Stream.concat(recent.stream(), other.recent.stream()).toList());
    }

    public ContactHistory plus(List<InteractionAggregate> added) {
        return with(new ContactHistory(added, added));
    }
}
