package dev.nextbest.common.condition;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One field against one value. */
public record Comparison(FieldPath field, Operator operator, Value expected, boolean passOnMissing, Collation collation)
        implements Criterion {
    @Override
    public boolean holds(Facts facts) {
        Value actual = facts.get(field);
        return actual == null ? passOnMissing || operator.holdsWhenMissing() : holdsFor(actual, facts.now());
    }

    @Override
    public String failure(Facts facts) {
        return "%s is %s, but must %s"
                .formatted(field.written(), actualIn(facts), requirement(value -> value.describe(facts.now())));
    }

    @Override
    public String match(Facts facts) {
        return "%s is %s, which is found to %s"
                .formatted(field.written(), actualIn(facts), requirement(value -> value.describe(facts.now())));
    }

    @Override
    public Stream<FieldPath> fields() {
        return Stream.of(field);
    }

    @Override
    public Stream<Comparison> comparisons() {
        return Stream.of(this);
    }

    /** For a comparison that holds, where holding is what blocks an offer. */
    public String blockage(Facts facts) {
        return "%s is %s, and the policy blocks when it is found to %s"
                .formatted(field.written(), actualIn(facts), requirement());
    }

    /** Completes "it must ...". */
    public String requirement() {
        return requirement(Value::toString);
    }

    /** Whether it needs numbers or dates. */
    public boolean ordersPlainly() {
        return operator.orders() && collation == Collation.PLAIN;
    }

    /** The values that it asks the field to equal, or not to. */
    public Stream<String> wholeValues() {
        return operator.affirmed() == Operator.EQ || operator.operand == Operator.Operand.LIST
                ? expected.parts().stream().map(Value::text)
                : Stream.empty();
    }

    boolean readsClock() {
        return expected.parts().stream().anyMatch(Value::isRelative);
    }

    /** For a field that has a value. */
    boolean holdsFor(Value actual, ZonedDateTime now) {
        if (passOnMissing && actual.isCollected() && actual.isEmpty()) {
            return true;
        }
        return affirms(actual, now) == (operator.affirmed() == operator);
    }

    /** Whether it holds, or for an operator that denies another, whether that one does. */
    boolean affirms(Value actual, ZonedDateTime now) {
        return switch (operator) {
            case EXISTS, NOT_EXISTS -> !(actual.isCollected() && actual.isEmpty());
            case IS_EMPTY, NOT_EMPTY -> anyOf(actual, value -> !value.isEmpty());
            case EQ, NEQ -> anyOf(actual, value -> collation.same(value, expected, now));
            case GT -> anyOf(actual, value -> collation.compares(value, expected, now, order -> order > 0));
            case GTE -> anyOf(actual, value -> collation.compares(value, expected, now, order -> order >= 0));
            case LT -> anyOf(actual, value -> collation.compares(value, expected, now, order -> order < 0));
            case LTE -> anyOf(actual, value -> collation.compares(value, expected, now, order -> order <= 0));
            case BETWEEN ->
                anyOf(
                        actual,
                        value -> collation.compares(value, expected.item(0), now, order -> order >= 0)
                                && collation.compares(value, expected.item(1), now, order -> order <= 0));
            case IN, NOT_IN -> includesAny(actual.parts(), now);
            case HAS_ANY, HAS_NONE -> includesAny(actual.tags(), now);
            case HAS_ALL -> includesAll(actual.tags(), now);
            case CONTAINS, NOT_CONTAINS ->
                actual.isList() ? collation.includes(actual.parts(), expected, now) : hasText(actual, String::contains);
            case STARTS_WITH -> anyOf(actual, value -> hasText(value, String::startsWith));
            case ENDS_WITH -> anyOf(actual, value -> hasText(value, String::endsWith));
            case ANNIVERSARY -> anyOf(actual, value -> hasAnniversary(value, now));
            case ANY -> throw new IllegalStateException("The compiler makes an AnyItem of it");
        };
    }

    /** A path through a list passes if one of its values does. */
    private static boolean anyOf(Value actual, Predicate<Value> test) {
        return actual.isCollected() ? actual.parts().stream().anyMatch(test) : test.test(actual);
    }

    private boolean includesAny(List<Value> actual, ZonedDateTime now) {
        for (Value wanted : expected.parts()) {
            if (collation.includes(actual, wanted, now)) {
                return true;
            }
        }
        return false;
    }

    private boolean includesAll(List<Value> actual, ZonedDateTime now) {
        return expected.parts().stream().allMatch(wanted -> collation.includes(actual, wanted, now));
    }

    private boolean hasText(Value actual, BiPredicate<String, String> test) {
        return !actual.isList() && test.test(collation.textOf(actual), collation.textOf(expected));
    }

    private boolean hasAnniversary(Value actual, ZonedDateTime now) {
        return actual.moment(now)
                .flatMap(date -> expected.moment(now).filter(date::hasAnniversaryOn))
                .isPresent();
    }

    private String actualIn(Facts facts) {
        return Objects.toString(facts.get(field), "missing");
    }

    private String requirement(Function<Value, String> shown) {
        String required = switch (operator.operand) {
            case NONE -> operator.phrase;
            case RANGE ->
                "%s %s and %s".formatted(operator.phrase, shown.apply(expected.item(0)), shown.apply(expected.item(1)));
            case SINGLE, ORDERED, LIST, DATE, CONDITION -> operator.phrase + " " + shown.apply(expected);
        };
        return required
                + switch (collation) {
                    case PLAIN -> "";
                    case IGNORING_CASE -> ", in any case";
                    case VERSION -> ", as a version";
                };
    }
}
