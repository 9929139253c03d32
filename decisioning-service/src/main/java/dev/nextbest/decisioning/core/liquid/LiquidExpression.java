package dev.nextbest.decisioning.core.liquid;

import org.jspecify.annotations.Nullable;

/** An expression, ready to evaluate. {@link LiquidValues} lists the types of its result. */
interface LiquidExpression {
    @Nullable
    Object evaluate(RenderState state);
}
