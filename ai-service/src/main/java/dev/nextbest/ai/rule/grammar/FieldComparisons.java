package dev.nextbest.ai.rule.grammar;

import static java.util.Objects.requireNonNull;

import dev.nextbest.ai.rule.grammar.ParsedComparison.ComparedAs;
import dev.nextbest.common.json.Json;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import tools.jackson.databind.node.ObjectNode;

/**
 * Comparisons of one field: all of them, or any.
 *
 * @param negate it holds where they do not, be it only because the field has no value
 */
record FieldComparisons(List<ParsedComparison> parts, boolean any, boolean negate) {
    static FieldComparisons of(ParsedComparison... parts) {
        return new FieldComparisons(List.of(parts), false, false);
    }

    /** One value is compared with equals, and several with in. */
    static FieldComparisons among(String field, List<String> values, ComparedAs as) {
        return of(
                values.size() == 1
                        ? ParsedComparison.of(field, "equals", values.get(0), as)
                        : ParsedComparison.of(field, "in", values, as));
    }

    ParsedComparison first() {
        return parts.get(0);
    }

    FieldComparisons negated() {
        List<ParsedComparison> opposites =
                parts.stream().flatMap(part -> part.opposite().stream()).toList();
        return negate || opposites.size() < parts.size()
                ? new FieldComparisons(parts, any, !negate)
                : new FieldComparisons(opposites, !any, false);
    }

    /** What is left when these customers are excluded. A blank opt-out flag excludes nobody. */
    FieldComparisons excluded() {
        return first().as() == ComparedAs.FLAG || first().as() == ComparedAs.VERSION
                ? new FieldComparisons(parts, any, !negate)
                : negated();
    }

    /** Whether nobody could meet both, as with "under 18" and "over 65". */
    boolean excludes(FieldComparisons other) {
        if (!first().field().equals(other.first().field()) || first().goesThroughList() || negate || other.negate) {
            return false;
        }
        return Math.max(bound("gt", -Double.MAX_VALUE), other.bound("gt", -Double.MAX_VALUE))
                        >= Math.min(bound("lt", Double.MAX_VALUE), other.bound("lt", Double.MAX_VALUE))
                || Stream.of(this, other)
                        .allMatch(one ->
                                Set.of("equals", "in").contains(one.first().operator()));
    }

    ObjectNode toCondition() {
        if (parts.size() == 1 && !negate) {
            return first().toCondition();
        }
        ObjectNode group =
                groupOf(parts.stream().map(ParsedComparison::toCondition).toList());
        if (any && parts.size() > 1) {
            group.put("combinator", "OR");
        }
        return negate ? group.put("negate", true) : group;
    }

    /** The short form of a rule has no "negate" of its own, so a negated group is nested. */
    ObjectNode toGroup() {
        return parts.size() == 1 || negate ? groupOf(List.of(toCondition())) : toCondition();
    }

    static ObjectNode groupOf(List<ObjectNode> conditions) {
        ObjectNode group = Json.object();
        group.putArray("conditions").addAll(conditions);
        return group;
    }

    String describe() {
        String text = parts.stream()
                .map(ParsedComparison::describe)
                .collect(Collectors.joining(any ? " or " : " and "))
                .replace("customer.", "")
                .replace('_', ' ');
        return negate ? "Not (" + text + ")" : StringUtils.capitalize(text);
    }

    private double bound(String side, double open) {
        return parts.stream()
                .filter(part ->
                        part.as() == ComparedAs.NUMBER && part.operator().startsWith(side))
                .mapToDouble(part -> requireNonNull(part.value()).asDouble())
                .findFirst()
                .orElse(open);
    }
}
