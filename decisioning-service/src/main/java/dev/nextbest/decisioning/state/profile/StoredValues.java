package dev.nextbest.decisioning.state.profile;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The distinct values that one field has in the first rows of the schemas that hold it.
 *
 * @param complete whether it has no others
 */
record StoredValues(List<JsonNode> values, boolean complete) {
    static final StoredValues NONE = new StoredValues(List.of(), true);

    private static final int MAX_ROWS = 20_000;
    private static final int MAX_VALUES = 500;
    private static final int MAX_LENGTH = 8000;

    /** Rows are taken in the order of their keys, which an index has. */
    static Query<StoredValues> read(Entity<DataSchema> schema, SchemaField field) {
        return Query.of("""
                        with sample as materialized (
                            select (data -> :field)::text as value from data_row
                            where schema_id = :schema and tenant_id = :tenant order by row_key limit :rows)
                        select (select count(*) from sample) < :rows and not exists (select from sample where length(value) > :length) as whole,
                            array(select distinct value from sample where value <> 'null' and length(value) <= :length limit :values) as found""")
                .bind("field", field.name())
                .bind("schema", UUID.fromString(schema.id()))
                .bind("tenant", schema.tenantId())
                .bind("rows", MAX_ROWS)
                .bind("length", MAX_LENGTH)
                .bind("values", MAX_VALUES)
                .list(row -> {
                    String[] found = Rows.get(row, "found", String[].class);
                    return new StoredValues(
                            Stream.of(found).map(Json::parse).toList(),
                            Rows.get(row, "whole", Boolean.class) && found.length < MAX_VALUES);
                })
                .map(rows -> rows.get(0));
    }

    StoredValues and(StoredValues more) {
        return new StoredValues(
                Stream.concat(values.stream(), more.values.stream()).toList(), complete && more.complete);
    }

    /** What a condition finds at this path in each of them. */
    List<Value> at(FieldPath path) {
        return values.stream()
                .flatMap(value -> Stream.ofNullable(
                        FieldMap.of(Json.object().set(path.name(), value)).get(path)))
                .filter(value -> !value.isEmpty())
                .toList();
    }
}
