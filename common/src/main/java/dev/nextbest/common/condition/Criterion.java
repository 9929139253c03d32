package dev.nextbest.common.condition;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A checked condition, ready to be evaluated. */
public sealed interface Criterion permits Comparison, AnyItem, Criterion.All, Criterion.Any, Criterion.Not {
    boolean holds(Facts facts);

    /** Why it does not hold, with the actual and the required value. Only for facts on which it does not. */
    String failure(Facts facts);

    /** Why it holds. Only for facts on which it does. */
    String match(Facts facts);

    /** The fields that it reads. Of a list's objects, that is the list. */
    Stream<FieldPath> fields();

    /** All its comparisons. One of a list's objects is given as a comparison of the path through that list. */
    Stream<Comparison> comparisons();

    /** Whether its result can change with nothing but the time. */
    default boolean dependsOnTime() {
        return comparisons().anyMatch(Comparison::readsClock);
    }

    /** Holds when every part does, and so when there are none. */
    record All(List<Criterion> parts) implements Criterion {
        @Override
        public Stream<FieldPath> fields() {
            return parts.stream().flatMap(Criterion::fields);
        }

        @Override
        public Stream<Comparison> comparisons() {
            return parts.stream().flatMap(Criterion::comparisons);
        }

        @Override
        public boolean holds(Facts facts) {
            for (Criterion part : parts) {
                if (!part.holds(facts)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public String failure(Facts facts) {
            return parts.stream()
                    .filter(part -> !part.holds(facts))
                    .map(part -> part.failure(facts))
                    .collect(Collectors.joining("; "));
        }

        @Override
        public String match(Facts facts) {
            return parts.stream().map(part -> part.match(facts)).collect(Collectors.joining("; "));
        }
    }

    /** Holds when one of its parts does. */
    record Any(List<Criterion> parts) implements Criterion {
        @Override
        public Stream<FieldPath> fields() {
            return new All(parts).fields();
        }

        @Override
        public Stream<Comparison> comparisons() {
            return new All(parts).comparisons();
        }

        @Override
        public boolean holds(Facts facts) {
            for (Criterion part : parts) {
                if (part.holds(facts)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public String failure(Facts facts) {
            return "no alternative holds (%s)".formatted(new All(parts).failure(facts));
        }

        @Override
        public String match(Facts facts) {
            return new All(parts.stream().filter(part -> part.holds(facts)).toList()).match(facts);
        }
    }

    /** Holds when the other does not, be it only because a value is missing. */
    record Not(Criterion denied) implements Criterion {
        @Override
        public Stream<FieldPath> fields() {
            return denied.fields();
        }

        @Override
        public Stream<Comparison> comparisons() {
            return denied.comparisons();
        }

        @Override
        public boolean holds(Facts facts) {
            return !denied.holds(facts);
        }

        @Override
        public String failure(Facts facts) {
            return "an exclusion applies (%s)".formatted(denied.match(facts));
        }

        @Override
        public String match(Facts facts) {
            return "an exclusion does not apply (%s)".formatted(denied.failure(facts));
        }
    }
}
