package dev.nextbest.decisioning.analysis.preview;

import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.constraint.ScopedRule;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Works out which part of a rule or policy a proposed change is about. */
final class RuleEdit {

    /** @param replaced the value that the rule has there now */
    record Edit(ObjectNode fields, JsonNode replaced) {}

    private RuleEdit() {}

    static Edit of(ScopedRule rule, ToolInput.ProposedChange change) {
        ObjectNode fields = Json.tree(rule);
        ObjectNode config = fields.withObjectProperty("config");
        String name = change.field().replaceFirst("^config\\.", "");
        List<ObjectNode> comparisons = config.findParents("operator").stream()
                .map(JsonNode::asObject)
                .filter(comparison -> reads(comparison, name) || name.equals("value") || name.equals("operator"))
                .toList();
        if (!config.has(name) && !comparisons.isEmpty()) {
            String key = name.equals("operator") ? name : valueKey(comparisons.get(0));
            return set(fields, theOne(comparisons, key, change), key, change);
        }
        return set(fields, fields.has(change.field()) ? fields : config, name, change);
    }

    private static Edit set(ObjectNode fields, ObjectNode owner, String key, ToolInput.ProposedChange change) {
        JsonNode replaced = owner.path(key);
        owner.set(key, change.newValue());
        return new Edit(fields, replaced);
    }

    private static ObjectNode theOne(List<ObjectNode> comparisons, String key, ToolInput.ProposedChange change) {
        List<ObjectNode> meant = comparisons.size() == 1
                ? comparisons
                : comparisons.stream()
                        .filter(comparison -> isOldValue(comparison.path(key), change))
                        .toList();
        if (meant.size() != 1) {
            throw ApiException.badRequest(
                    "params.proposedChange.field fits %d of the rule's conditions. Name the customer field, with the oldValue of the one that is meant."
                            .formatted(comparisons.size()));
        }
        return meant.get(0);
    }

    static boolean isOldValue(JsonNode stored, ToolInput.ProposedChange change) {
        return change.oldValue() != null
                && !stored.isMissingNode()
                && Value.of(stored).text().equals(Value.of(change.oldValue()).text());
    }

    private static String valueKey(ObjectNode comparison) {
        return comparison.has("threshold") ? "threshold" : "value";
    }

    private static boolean reads(ObjectNode comparison, String field) {
        Optional<String> wanted = FieldPath.parse(field).map(FieldPath::name);
        return wanted.isPresent()
                && Stream.of("field", "attribute", "metric")
                        .flatMap(key -> comparison.path(key).stringValueOpt().stream())
                        .anyMatch(written ->
                                FieldPath.parse(written).map(FieldPath::name).equals(wanted));
    }
}
