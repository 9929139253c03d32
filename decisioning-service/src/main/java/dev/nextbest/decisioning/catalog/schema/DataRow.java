package dev.nextbest.decisioning.catalog.schema;

import tools.jackson.databind.node.ObjectNode;

/** A row, typed by its schema, and its key. */
public record DataRow(String key, ObjectNode data) {
    /** Of two rows with one key, the later one's fields win. */
    public DataRow overlaidBy(DataRow later) {
        return new DataRow(later.key, data.deepCopy().setAll(later.data));
    }
}
