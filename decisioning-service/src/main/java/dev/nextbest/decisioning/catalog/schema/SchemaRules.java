package dev.nextbest.decisioning.catalog.schema;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** What makes a schema valid, and which changes leave its stored rows valid. */
final class SchemaRules {
    private SchemaRules() {}

    static void checkFields(DataSchema schema) {
        Set<String> names = new HashSet<>();
        for (SchemaField field : schema.fields()) {
            if (Text.fold(field.name()).isEmpty() || !names.add(Text.fold(field.name()))) {
                throw refusal(field, "needs a name of its own; case, spaces and underscores do not tell names apart");
            }
            if (field.isUnique() && !schema.key().equals(Optional.of(field))) {
                throw refusal(field, "cannot be unique: only the key is");
            }
            checkDefault(field);
        }
        if (schema.fields().stream().filter(SchemaField::isPrimaryKey).count() > 1) {
            throw ApiException.badRequest("fields: only one field can be the primary key.");
        }
    }

    static void checkChange(DataSchema before, DataSchema after) {
        for (SchemaField old : before.fields()) {
            SchemaField now = after.field(old.name())
                    .filter(field -> field.name().equals(old.name()))
                    .orElseThrow(() -> refusal(
                            old, "cannot be removed or renamed, because rows may hold it. Import into a new schema"));
            if (!old.dataType().fitsIn(now.dataType()) && before.inferred() && old.isPrimaryKey()) {
                throw refusal(old, "is the key, so its type cannot change. Import into a new schema");
            }
            if (!old.dataType().fitsIn(now.dataType()) && !before.inferred()) {
                throw refusal(old, "can only change to a wider type: integer to bigint to numeric, or varchar to text");
            }
        }
        if (!before.key().map(SchemaField::name).equals(after.key().map(SchemaField::name))
                && !before.fields().isEmpty()) {
            throw ApiException.badRequest("fields: the key cannot change. Import into a new schema.");
        }
    }

    private static void checkDefault(SchemaField field) {
        try {
            if (field.defaultValue() != null) {
                field.whenMissing(ZoneOffset.UTC);
            }
        } catch (BadValueException bad) {
            throw ApiException.badRequest("fields: the defaultValue of %s does not fit. %s"
                    .formatted(Text.quote(field.name()), bad.getMessage()));
        }
    }

    private static ApiException refusal(SchemaField field, String problem) {
        return ApiException.badRequest("fields: %s %s.".formatted(Text.quote(field.name()), problem));
    }
}
