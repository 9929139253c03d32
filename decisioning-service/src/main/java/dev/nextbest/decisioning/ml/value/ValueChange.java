package dev.nextbest.decisioning.ml.value;

import org.jspecify.annotations.Nullable;

/**
 * What one offer of one decision has earned, before and after an outcome. A side is null while there is no conversion, and
 * NaN for conversions that carry no value.
 */
public record ValueChange(@Nullable Double before, @Nullable Double after) {
    public static final double UNVALUED = Double.NaN;
}
