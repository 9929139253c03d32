package dev.nextbest.common.condition;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** Checks one {@link Condition} tree and turns it into a {@link Criterion}. */
final class ConditionCompiler {
    private static final int MAX_COMPARISONS = 200;

    private int comparisons;

    /** @param unprefixed where a field without a prefix is looked up */
    Criterion compile(Condition condition, String path, FieldPath.Source unprefixed) {
        boolean compares = Stream.of(
                                condition.field(),
                                condition.operator(),
                                condition.value(),
                                condition.onMissing(),
                                condition.as())
                        .anyMatch(Objects::nonNull)
                || Boolean.TRUE.equals(condition.ignoreCase());
        boolean groups = condition.conditions() != null || condition.combinator() != null;
        if (compares && groups) {
            throw ApiException.badRequest(path
                    + " must be a comparison (field, operator, value) or a group (conditions, combinator), not both.");
        }
        Criterion criterion = compares ? comparison(condition, path, unprefixed) : group(condition, path, unprefixed);
        return Boolean.TRUE.equals(condition.negate())
                ? new Criterion.Not(requireComparison(criterion, path + ".negate"))
                : criterion;
    }

    private Criterion group(Condition group, String path, FieldPath.Source unprefixed) {
        List<Criterion> parts = new ArrayList<>();
        for (Condition part : requireNonNullElse(group.conditions(), List.<Condition>of())) {
            parts.add(compile(part, path + ".conditions[" + parts.size() + "]", unprefixed));
        }
        return group.combinator() == Condition.Combinator.OR && !parts.isEmpty()
                ? new Criterion.Any(parts)
                : new Criterion.All(parts);
    }

    private Criterion comparison(Condition condition, String path, FieldPath.Source unprefixed) {
        if (++comparisons > MAX_COMPARISONS) {
            throw ApiException.badRequest(
                    "%s: a condition may have at most %d comparisons.".formatted(path, MAX_COMPARISONS));
        }
        Operator operator = condition.operator();
        if (condition.field() == null || operator == null) {
            throw ApiException.badRequest(
                    "%s.%s is required.".formatted(path, condition.field() == null ? "field" : "operator"));
        }
        JsonNode value = requireNonNullElse(condition.value(), JsonNodeFactory.instance.missingNode());
        Collation collation = collationOf(condition, operator, path);
        Operands.check(operator, value, collation, path);
        FieldPath field = FieldPath.require(condition.field(), path + ".field").orIn(unprefixed);
        boolean passOnMissing = condition.onMissing() == Condition.OnMissing.PASS;
        if (operator == Operator.ANY) {
            return new AnyItem(field, itemTest(field, value, path, unprefixed), passOnMissing);
        }
        return new Comparison(
                field,
                operator,
                Value.operand(value.isMissingNode() ? JsonNodeFactory.instance.stringNode("") : value),
                passOnMissing,
                collation);
    }

    /** One list inside the test of another would multiply the work by its length, at each level. */
    private Criterion itemTest(FieldPath list, JsonNode value, String path, FieldPath.Source unprefixed) {
        if (unprefixed == FieldPath.Source.ITEM && list.source() != FieldPath.Source.ITEM) {
            throw ApiException.badRequest(
                    path
                            + ".field: within any, another any can only read a list of the same object. Write its name without a prefix.");
        }
        Condition test = Binder.bindInput(value, Condition.class, path + ".value");
        return requireComparison(compile(test, path + ".value", FieldPath.Source.ITEM), path + ".value");
    }

    private static Criterion requireComparison(Criterion criterion, String path) {
        if (criterion.fields().findAny().isEmpty()) {
            throw ApiException.badRequest(path + " needs at least one comparison.");
        }
        return criterion;
    }

    private static Collation collationOf(Condition condition, Operator operator, String path) {
        Collation ofText = Boolean.TRUE.equals(condition.ignoreCase()) ? Collation.IGNORING_CASE : Collation.PLAIN;
        Collation collation = condition.as() == null ? ofText : Collation.VERSION;
        if (!operator.takes(collation)) {
            throw ApiException.badRequest("%s.%s has no meaning for the operator %s."
                    .formatted(path, collation == Collation.VERSION ? "as" : "ignoreCase", Text.lower(operator)));
        }
        return collation;
    }
}
