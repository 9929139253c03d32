package dev.nextbest.decisioning.customer;

import dev.nextbest.common.json.Json;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A customer's rows in all customer schemas, merged; a newer schema's value wins.
 *
 * @param stored false when there are none, and the fields hold only the id
 */
public record Profile(ObjectNode fields, boolean stored) {
    static Profile of(String customerId, List<JsonNode> rows) {
        ObjectNode fields = Json.object().put(DataSchema.CUSTOMER_ID, customerId);
        rows.forEach(row -> fields.setAll(((ObjectNode) row).removeNulls()));
        return new Profile(fields, !rows.isEmpty());
    }
}
