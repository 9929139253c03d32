package dev.nextbest.decisioning.catalog.schema;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Visitor;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/**
 * A customer's rows, merged.
 *
 * @param customerId as it is spelt in their first row, or else as it was asked for
 * @param schemaIds the schemas that have a row for them
 */
public record Profile(String customerId, ObjectNode fields, List<String> schemaIds) {
    /** A visitor chooses their own id, so no rule may read it as a customer's. */
    public static Profile unknown(String customerId) {
        if (Visitor.isKey(customerId)) {
            return new Profile(customerId, Json.object(), List.of());
        }
        return new Profile(customerId, Json.object().put(DataSchema.CUSTOMER_ID, customerId), List.of());
    }

    public boolean stored() {
        return !schemaIds.isEmpty();
    }

    public Profile under(String spelling) {
        return new Profile(spelling, fields, schemaIds);
    }

    /** Adds the fields of a row that was looked up for them, where they have none of that name. */
    public Profile enrichedBy(Profile lookedUp) {
        return new Profile(customerId, lookedUp.fields.deepCopy().setAll(fields), schemaIds);
    }

    public Profile with(String schemaId, String key, ObjectNode row) {
        return new Profile(
                stored() ? customerId : key,
                fields.deepCopy().setAll(row.removeNulls()),
                Stream.concat(schemaIds.stream(), Stream.of(schemaId))
                        .distinct()
                        .toList());
    }
}
