package dev.nextbest.decisioning.core.liquid;

import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Comparisons, as liquidjs makes them. */
record LiquidOperators(LiquidValues values, RenderBudget budget) {
    static LiquidOperators in(RenderState state) {
        return new LiquidOperators(state.values(), state.budget());
    }

    boolean test(@Nullable Object left, String operator, @Nullable Object right) {
        return switch (operator) {
            case "==" -> areEqual(left, right);
            case "!=", "<>" -> !areEqual(left, right);
            case "contains" -> contains(left, right);
            case "<" -> order(left, right).filter(order -> order < 0).isPresent();
            case "<=" -> order(left, right).filter(order -> order <= 0).isPresent();
            case ">" -> order(left, right).filter(order -> order > 0).isPresent();
            case ">=" -> order(left, right).filter(order -> order >= 0).isPresent();
            default -> throw new IllegalArgumentException(operator);
        };
    }

    boolean areEqual(@Nullable Object left, @Nullable Object right) {
        budget.steps(1);
        if (right instanceof LiquidValues.Keyword keyword) {
            return is(left, keyword);
        }
        if (left instanceof LiquidValues.Keyword keyword) {
            return is(right, keyword);
        }
        if (left instanceof BigDecimal first && right instanceof BigDecimal second) {
            return first.compareTo(second) == 0;
        }
        if (left instanceof List<?> first && right instanceof List<?> second) {
            return first.size() == second.size()
                    && IntStream.range(0, first.size()).allMatch(i -> areEqual(first.get(i), second.get(i)));
        }
        boolean byText = (LiquidValues.isText(left) && LiquidValues.isText(right))
                || (left instanceof ObjectNode && right instanceof ObjectNode);
        return byText ? values.text(left).equals(values.text(right)) : Objects.equals(left, right);
    }

    private boolean is(@Nullable Object value, LiquidValues.Keyword keyword) {
        boolean blank = keyword == LiquidValues.Keyword.BLANK;
        if (blank && LiquidValues.isText(value) && values.text(value).isBlank()) {
            return true;
        }
        boolean sized = LiquidValues.isText(value) || value instanceof List<?> || value instanceof ObjectNode;
        return sized ? values.size(value) == 0 : blank && !LiquidValues.isTruthy(value);
    }

    private boolean contains(@Nullable Object whole, @Nullable Object part) {
        if (values.structure(whole) instanceof List<?> list) {
            return list.stream().anyMatch(item -> areEqual(item, part));
        }
        if (!LiquidValues.isText(whole) || part == null) {
            return false;
        }
        String text = values.text(whole);
        String wanted = values.text(part);
        budget.search(text, wanted);
        return text.contains(wanted);
    }

    /** Empty for values that have no order, such as a missing one. */
    private Optional<Integer> order(@Nullable Object left, @Nullable Object right) {
        budget.steps(1);
        if (LiquidValues.isText(left) && LiquidValues.isText(right)) {
            return Optional.of(values.text(left).compareTo(values.text(right)));
        }
        return values.asNumber(left).flatMap(first -> values.asNumber(right).map(first::compareTo));
    }
}
