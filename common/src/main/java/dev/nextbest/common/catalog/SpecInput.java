package dev.nextbest.common.catalog;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.RecordField;
import java.util.HashSet;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Turns a request body into one kind's fields. */
public final class SpecInput<T extends Spec> {
    private final Class<T> type;
    private final Set<String> ignored = new HashSet<>();

    /** @param view the reply's type: what it adds to the fields may be sent back, and is ignored */
    public SpecInput(Class<T> type, Class<?> view) {
        this.type = type;
        ignored.addAll(RecordField.allOf(Entity.class).keySet());
        ignored.addAll(RecordField.allOf(view).keySet());
        RecordField.allOf(type).values().stream()
                .filter(RecordField::readOnly)
                .forEach(field -> ignored.add(field.name()));
    }

    public T create(ObjectNode fields) {
        return overlay(Json.object(), fields);
    }

    /** Changes only the given fields. Null clears a field, which resets it to its default if it has one. */
    public T update(Entity<T> entity, ObjectNode fields) {
        JsonNode version = fields.path("version");
        if (!version.isMissingNode() && !version.isNull()) {
            checkVersion(entity, version);
        }
        return overlay(Json.tree(entity.spec()), fields);
    }

    private void checkVersion(Entity<T> entity, JsonNode version) {
        if (!version.isInt()) {
            throw ApiException.badRequest("version must be a whole number.");
        }
        if (version.intValue() != entity.version()) {
            throw ApiException.conflict(
                    "version %d is stale: this %s is at version %d. Read it again and reapply your change."
                            .formatted(version.intValue(), Spec.label(type), entity.version()));
        }
    }

    private T overlay(ObjectNode base, ObjectNode fields) {
        fields.forEachEntry((name, value) -> {
            if (!ignored.contains(name)) {
                base.set(name, value);
            }
        });
        return Binder.bindInput(base, type);
    }
}
