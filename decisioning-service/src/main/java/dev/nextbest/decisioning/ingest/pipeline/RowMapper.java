package dev.nextbest.decisioning.ingest.pipeline;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.ingest.connector.ConnectorSource.RowKind;
import dev.nextbest.decisioning.ingest.connector.ConnectorSource.SourceRow;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.ColumnCleaner;
import dev.nextbest.files.value.ExportArtifact;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Turns a source's rows into a schema's: finds the key, applies the pipeline's nodes, and types the values. */
final class RowMapper {
    private static final int MAX_EPOCH_DAYS = 100_000;

    private final DataSchema schema;
    private final SchemaField key;
    private final List<Transform> transforms;
    private final ZoneId zone;
    private final Map<String, SchemaField> fields;
    private final Map<String, ColumnCleaner> cleaners = new HashMap<>();
    private final Set<String> ignored = new LinkedHashSet<>();

    RowMapper(DataSchema schema, List<Transform> transforms, ZoneId zone) {
        this.schema = schema;
        this.key = schema.key().orElseThrow(() -> ApiException.badRequest("The schema has no key."));
        this.transforms = transforms;
        this.zone = zone;
        this.fields = schema.fields().stream()
                .collect(Collectors.toMap(field -> Text.fold(field.name()), Function.identity()));
    }

    /** Empty if a node filters it out. */
    Optional<DataRow> map(SourceRow source) throws BadValueException {
        boolean ownKey = hasKey(source.fields());
        ObjectNode given = withKey(source);
        for (Transform transform : transforms) {
            if (!transform.apply(given)) {
                return Optional.empty();
            }
        }
        ObjectNode data = typed(given, source.kind());
        String rowKey = DataSchema.keyOf(key, data.path(key.name()));
        // A record of nothing but its own key adds that customer. One with other fields was meant to fill something.
        if (data.size() == 1 && fields.size() > 1 && (given.size() > 1 || !ownKey)) {
            throw new BadValueException(
                    key.name(),
                    "The record fills no field of the schema but the key. Its fields are %s. Rename them in a node, or add them to the schema."
                            .formatted(Text.quote(String.join(", ", given.propertyNames()))));
        }
        return Optional.of(new DataRow(rowKey, data));
    }

    /** A deletion may have no more than its key, so the nodes that it cannot satisfy are passed over. */
    String keyToDelete(SourceRow source) throws BadValueException {
        ObjectNode given = withKey(source);
        for (Transform transform : transforms) {
            try {
                transform.apply(given);
            } catch (BadValueException lacksAField) {
                // It says nothing about the key.
            }
        }
        JsonNode value = given.propertyStream()
                .filter(field -> isKey(field.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseGet(JsonNodeFactory.instance::nullNode);
        return DataSchema.keyOf(key, key.readJson(value, zone));
    }

    /** The source's columns that the schema does not have. */
    List<String> ignored() {
        return List.copyOf(ignored);
    }

    Set<ExportArtifact> keyArtifacts() {
        return cleanerOf(key).found(false).keySet();
    }

    /** A key of one field is the row's key, whatever that field is called. */
    private ObjectNode withKey(SourceRow source) {
        ObjectNode given = source.fields();
        JsonNode recordKey = source.key();
        if (recordKey == null || hasKey(given)) {
            return given;
        }
        recordKey.forEachEntry(given::putIfAbsent);
        JsonNode single = recordKey.isObject() && recordKey.size() == 1
                ? recordKey.values().iterator().next()
                : recordKey;
        return hasKey(given) || single.isContainer() ? given : given.set(key.name(), single);
    }

    private boolean hasKey(ObjectNode row) {
        return row.propertyNames().stream().anyMatch(this::isKey);
    }

    private boolean isKey(String name) {
        return key.equals(fields.get(Text.fold(name)));
    }

    private ObjectNode typed(ObjectNode given, RowKind kind) throws BadValueException {
        ObjectNode data = Json.object();
        for (Map.Entry<String, JsonNode> value : given.properties()) {
            SchemaField field = fields.get(Text.fold(value.getKey()));
            if (field == null) {
                ignored.add(Text.storable(Text.shorten(value.getKey(), SchemaField.MAX_NAME_LENGTH)));
            } else {
                data.set(field.name(), field.readJson(plain(value.getValue(), field, kind), zone));
            }
        }
        for (SchemaField field : schema.fields()) {
            if (!data.has(field.name()) && !field.isNullable()) {
                field.whenMissing(zone);
            }
        }
        return data;
    }

    /** A pipeline reads its source once, so it removes only what a value shows by itself. */
    private JsonNode plain(JsonNode value, SchemaField field, RowKind kind) {
        if (kind == RowKind.EXPORTED && value.isString()) {
            return cleanerOf(field).observe(Cell.of(value)).toJson();
        }
        if (kind == RowKind.CAPTURED
                && field.dataType() == DataType.DATE
                && value.isInt()
                && Math.abs(value.longValue()) < MAX_EPOCH_DAYS) {
            return JsonNodeFactory.instance.stringNode(
                    LocalDate.ofEpochDay(value.longValue()).toString());
        }
        return value;
    }

    private ColumnCleaner cleanerOf(SchemaField field) {
        return cleaners.computeIfAbsent(
                field.name(), name -> new ColumnCleaner(Text.snakeCase(name), field.equals(key)));
    }
}
