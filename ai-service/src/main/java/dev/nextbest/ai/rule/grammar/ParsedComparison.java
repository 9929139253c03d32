package dev.nextbest.ai.rule.grammar;

import dev.nextbest.ai.analysis.methods.FilterRule;
import dev.nextbest.common.json.Json;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** One field against one value. */
record ParsedComparison(
        String field, String operator, @Nullable JsonNode value, ComparedAs as) {
    enum ComparedAs {
        NUMBER,
        FLAG,
        TEXT,
        TEXT_IN_ANY_CASE,
        VERSION,
        DATE,
        PRESENCE,
        OBJECT
    }

    private static final Map<String, String> OPPOSITES = Map.of(
            "gt", "lte",
            "lt", "gte",
            "equals", "neq",
            "in", "not_in",
            "contains", "not_contains",
            "has_any", "has_none",
            "is_empty", "not_empty");

    static ParsedComparison of(String field, String operator, Object value, ComparedAs as) {
        return new ParsedComparison(field, operator, Json.MAPPER.valueToTree(value), as);
    }

    static ParsedComparison ofNumber(String field, String operator, BigDecimal number) {
        return new ParsedComparison(
                field, operator, FilterRule.of(field, operator, number).value(), ComparedAs.NUMBER);
    }

    ParsedComparison on(String otherField) {
        return new ParsedComparison(otherField, operator, value, as);
    }

    /** As in customer.accounts.type, which has a value for each account. */
    boolean goesThroughList() {
        return field.indexOf('.') != field.lastIndexOf('.');
    }

    /** Empty where no operator says it. Someone who never logged in has "not logged in this month", but has no earlier date. */
    Optional<ParsedComparison> opposite() {
        if (as == ComparedAs.DATE || goesThroughList()) {
            return Optional.empty();
        }
        if (value != null && value.isBoolean()) {
            return Optional.of(of(field, operator, !value.booleanValue(), as));
        }
        return OPPOSITES.entrySet().stream()
                .filter(pair ->
                        pair.getKey().equals(operator) || pair.getValue().equals(operator))
                .map(pair -> pair.getKey().equals(operator) ? pair.getValue() : pair.getKey())
                .findFirst()
                .map(other -> new ParsedComparison(field, other, value, as));
    }

    ObjectNode toCondition() {
        ObjectNode condition = Json.object().put("field", field).put("operator", operator);
        if (value != null) {
            condition.set("value", value);
        }
        if (operator.equals("has_none")) {
            // A customer without any tags does not have these.
            condition.put("onMissing", "pass");
        }
        return switch (as) {
            case TEXT_IN_ANY_CASE -> condition.put("ignoreCase", true);
            case VERSION -> condition.put("as", "version");
            default -> condition;
        };
    }

    String describe() {
        if (value == null || as != ComparedAs.OBJECT) {
            return new FilterRule(field, operator, value).describe();
        }
        return value.findParents("operator").stream()
                .map(inner -> new FilterRule(
                                inner.path("field").asString(),
                                inner.path("operator").asString(),
                                inner.get("value"))
                        .describe())
                .collect(Collectors.joining(" and ", field + " has one with ", ""));
    }
}
