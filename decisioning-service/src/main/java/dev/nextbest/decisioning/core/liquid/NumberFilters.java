package dev.nextbest.decisioning.core.liquid;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** Arithmetic. It is done in doubles as in liquidjs, so no number grows in size. */
final class NumberFilters {
    /** From here on JavaScript writes an exponent. */
    private static final double TOO_LARGE = 1e21;

    private static final int MAX_DECIMALS = 20;

    private NumberFilters() {}

    static List<LiquidFilter> all() {
        return List.of(
                binary("plus", Double::sum),
                binary("minus", (a, b) -> a - b),
                binary("times", (a, b) -> a * b),
                binary("at_least", Math::max),
                binary("at_most", Math::min),
                division("divided_by", (a, b) -> a / b),
                division("modulo", (a, b) -> (a % b + b) % b),
                unary("abs", Math::abs),
                unary("ceil", Math::ceil),
                unary("floor", Math::floor),
                new LiquidFilter("round", 0, 1, NumberFilters::round));
    }

    static BigDecimal result(double number) {
        if (Double.isNaN(number) || Math.abs(number) >= TOO_LARGE) {
            throw new LiquidException("A number grows to more than 21 digits.");
        }
        return BigDecimal.valueOf(number);
    }

    private static LiquidFilter unary(String name, DoubleUnaryOperator operation) {
        return new LiquidFilter(name, 0, 0, call -> result(operation.applyAsDouble(call.number())));
    }

    private static LiquidFilter binary(String name, DoubleBinaryOperator operation) {
        return new LiquidFilter(name, 1, 1, call -> result(operation.applyAsDouble(call.number(), operand(call))));
    }

    private static LiquidFilter division(String name, DoubleBinaryOperator operation) {
        return new LiquidFilter(name, 1, 1, call -> {
            double divisor = operand(call);
            if (divisor == 0 && !call.state().isTrial()) {
                throw new LiquidException("The filter " + name + " divides by zero.");
            }
            return divisor == 0 ? BigDecimal.ZERO : result(operation.applyAsDouble(call.number(), divisor));
        });
    }

    private static double operand(FilterCall call) {
        return call.values().number(call.argument(0));
    }

    private static BigDecimal round(FilterCall call) {
        int decimals = Math.max(-MAX_DECIMALS, Math.min(call.integerAt(0, 0), MAX_DECIMALS));
        return result(call.number()).setScale(decimals, RoundingMode.HALF_UP);
    }
}
