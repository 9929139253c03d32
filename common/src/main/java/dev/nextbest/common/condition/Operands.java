package dev.nextbest.common.condition;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.time.ZonedDateTime;
import tools.jackson.databind.JsonNode;

/** Checks that a comparison's value has the shape that its operator takes. */
final class Operands {
    private static final int MAX_LIST_ITEMS = 1000;

    /** Any moment would do. A fixed one makes a stored condition as valid tomorrow as it is today. */
    private static final ZonedDateTime REFERENCE = ZonedDateTime.parse("2001-05-15T12:00:00Z");

    private Operands() {}

    /** Throws a 400 that says what is expected. */
    static void check(Operator operator, JsonNode value, Collation collation, String path) {
        if (!fits(operator, value, collation)) {
            throw ApiException.badRequest("%s.value must be %s for the operator %s.%s"
                    .formatted(
                            path,
                            expectation(operator, collation),
                            Text.lower(operator),
                            hint(operator, value, collation)));
        }
    }

    private static boolean fits(Operator operator, JsonNode json, Collation collation) {
        // Editors often leave true or "" in the value box; false would read as the opposite of the operator.
        if (operator.operand == Operator.Operand.NONE || json.isMissingNode()) {
            return operator.operand == Operator.Operand.NONE
                    && (json.isMissingNode() || json.asString("?").isEmpty() || json.booleanValue(false));
        }
        Value value = Value.operand(json);
        if (collation == Collation.VERSION
                && value.parts().stream()
                        .anyMatch(part -> Version.parse(part.text()).isEmpty())) {
            return false;
        }
        return switch (operator.operand) {
            case NONE, SINGLE -> isScalar(json);
            case ORDERED -> isScalar(json) && (collation == Collation.VERSION || value.orderable());
            case DATE -> value.isDate();
            case CONDITION -> json.isObject();
            case LIST ->
                json.isArray()
                        && json.size() >= leastItems(operator)
                        && json.size() <= MAX_LIST_ITEMS
                        && json.valueStream().allMatch(Operands::isScalar);
            case RANGE -> json.isArray() && json.size() == 2 && isRange(value.item(0), value.item(1), collation);
        };
    }

    /** A fixed and a relative date have no lasting order. */
    private static boolean isRange(Value low, Value high, Collation collation) {
        return collation.compares(low, high, REFERENCE, order -> order <= 0 || low.isRelative() != high.isRelative());
    }

    private static int leastItems(Operator operator) {
        return operator.affirmed() == Operator.IN ? 0 : 1;
    }

    private static boolean isScalar(JsonNode value) {
        return value.isString() || value.isNumber() || value.isBoolean();
    }

    private static String expectation(Operator operator, Collation collation) {
        if (collation == Collation.VERSION) {
            return switch (operator.operand) {
                case LIST -> "a list of versions such as \"4.10.1\"";
                case RANGE -> "[low, high], two versions such as \"4.10.1\"";
                default -> "a version such as \"4.10.1\"";
            };
        }
        return switch (operator.operand) {
            case NONE -> "left out";
            case SINGLE -> "a string, a number or a boolean";
            case ORDERED -> "a number or an ISO 8601 date";
            case DATE -> "a date such as \"today\" or \"today+7d\"";
            case CONDITION -> "a condition on the fields of the list's objects";
            case LIST ->
                "a list of %s 1,000 strings, numbers or booleans"
                        .formatted(leastItems(operator) == 0 ? "up to" : "1 to");
            case RANGE -> "[low, high], two numbers or two ISO 8601 dates";
        };
    }

    private static String hint(Operator operator, JsonNode value, Collation collation) {
        if (collation == Collation.VERSION || !(operator.orders() || operator.operand == Operator.Operand.DATE)) {
            return "";
        }
        boolean version = value.asString("").contains(".")
                && Version.parse(value.asString("")).isPresent();
        return version
                ? " For a version, add \"as\": \"version\"."
                : " A date can also be relative, such as \"today-30d\" or \"now-2h\", in the units m, h, d, w, M and y.";
    }
}
