package dev.nextbest.common.catalog;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * What happens to one entity, for a person to approve.
 *
 * @param entityId null for an entity that is yet to be made
 * @param version the one before the change
 */
public record EntityDiff(
        String action,
        String entityType,
        @Nullable String entityId,
        String name,
        @Nullable Integer version,
        List<FieldDiff> fields) {
    public record FieldDiff(
            String field,
            @Nullable JsonNode before,
            @Nullable JsonNode after) {}

    /** Of the fields that {@code after} has. One that is new and empty is left out. */
    public static List<FieldDiff> between(JsonNode before, JsonNode after) {
        return after.propertyStream()
                .filter(field -> !field.getValue().equals(before.get(field.getKey())))
                .filter(field -> before.has(field.getKey()) || !isEmpty(field.getValue()))
                .map(field -> new FieldDiff(field.getKey(), before.get(field.getKey()), field.getValue()))
                .toList();
    }

    static EntityDiff of(Change change, boolean stored) {
        Entity<?> before = change.before();
        Entity<?> after = change.after();
        return new EntityDiff(
                change.action() == Change.Action.SOFT_DELETE ? "delete" : Text.lower(change.action()),
                after.typeName(),
                stored || before != null ? after.id() : null,
                after.spec().name(),
                before == null ? null : before.version(),
                between(before == null ? Json.object() : Json.tree(before.spec()), Json.tree(after.spec())).stream()
                        .map(EntityDiff::withoutCiphertext)
                        .toList());
    }

    private static FieldDiff withoutCiphertext(FieldDiff diff) {
        UnaryOperator<@Nullable JsonNode> hide =
                value -> value == null || value.isNull() ? value : JsonNodeFactory.instance.stringNode("[REDACTED]");
        return diff.field().startsWith("encrypted")
                ? new FieldDiff(diff.field(), hide.apply(diff.before()), hide.apply(diff.after()))
                : diff;
    }

    private static boolean isEmpty(JsonNode value) {
        return value.isContainer() ? value.isEmpty() : value.asString("").isEmpty();
    }
}
