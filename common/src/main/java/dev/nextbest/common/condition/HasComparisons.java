package dev.nextbest.common.condition;

import java.util.stream.Stream;

/** An entity with conditions, whose comparisons can be held against the stored data. */
public interface HasComparisons {
    Stream<Comparison> comparisons();
}
