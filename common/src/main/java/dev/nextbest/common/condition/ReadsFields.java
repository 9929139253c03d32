package dev.nextbest.common.condition;

import java.util.stream.Stream;

/** An entity with conditions in it. */
public interface ReadsFields {
    /** Throws a 400 if a condition is not valid. */
    Stream<FieldPath> fieldsRead();
}
