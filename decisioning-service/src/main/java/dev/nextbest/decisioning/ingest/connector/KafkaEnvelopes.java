package dev.nextbest.decisioning.ingest.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.decisioning.ingest.connector.ConnectorSource.RowKind;
import dev.nextbest.decisioning.ingest.connector.ConnectorSource.SourceRow;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Finds the rows in a Kafka record, which may be wrapped by Kafka Connect, Debezium, GoldenGate, Maxwell, Canal, AWS DMS or
 * CloudEvents. Each is known by two or more of its own fields, so that a plain row with a field such as "data" is left alone.
 */
final class KafkaEnvelopes {
    private static final Pattern STRUCT_KEY = Pattern.compile("Struct\\{(\\w+)=([^,=]*)}");

    /** In place of a long value that the change did not touch. */
    private static final String UNCHANGED = "__debezium_unavailable_value";

    private KafkaEnvelopes() {}

    /** @param value null for a tombstone */
    static List<SourceRow> rowsIn(String place, byte @Nullable [] key, byte @Nullable [] value) {
        JsonNode keyValue = key == null ? null : keyIn(new String(key, UTF_8));
        if (value == null) {
            return List.of(new SourceRow(place, Json.object(), keyValue, RowKind.DELETED, null));
        }
        SourceRow record = SourceRow.ofJson(place, value, keyValue);
        return record.problem() == null ? rowsIn(record, record.fields()) : List.of(record);
    }

    private static List<SourceRow> rowsIn(SourceRow record, JsonNode wrapped) {
        JsonNode json = ConnectValues.unwrap(wrapped);
        if (json.isNull()) {
            return List.of(record.holding(Json.object(), RowKind.DELETED));
        }
        if (json.has("specversion") && json.has("data")) {
            return rowsIn(record, json.path("data"));
        }
        if ((json.path("op").asString("").length() == 1
                        || json.has("op_type")
                        || json.path("source").has("connector"))
                && (json.has("after") || json.has("before"))) {
            return List.of(ofImages(record, json));
        }
        if (json.has("database") && json.has("table") && json.has("type")) {
            return ofData(record, json.path("data"), json.path("type").asString(""));
        }
        if (json.path("metadata").has("record-type") && json.path("metadata").has("operation")) {
            return ofData(
                    record, json.path("data"), json.at("/metadata/operation").asString(""));
        }
        boolean flattenedDelete = json.path("__deleted").asString("").equals("true")
                || json.path("__op").asString("").equals("d");
        return List.of(row(record, json, flattenedDelete ? RowKind.DELETED : RowKind.PLAIN));
    }

    /** The row before and after the change. Debezium's connector for MongoDB gives each as JSON in a string. */
    private static SourceRow ofImages(SourceRow record, JsonNode event) {
        String operation =
                event.path("op").asString(event.path("op_type").asString("")).toLowerCase(Locale.ROOT);
        if (operation.matches("[tm]")) {
            return record.holding(Json.object(), RowKind.NOTICE);
        }
        if (operation.equals("d")) {
            JsonNode before = parsed(event.path("before"));
            return row(record, before.isObject() ? before : Json.object(), RowKind.DELETED);
        }
        return row(record, parsed(event.path("after")), RowKind.CAPTURED);
    }

    /** Canal puts all the rows of one statement into one record. */
    private static List<SourceRow> ofData(SourceRow record, JsonNode data, String operation) {
        RowKind kind = operation.equalsIgnoreCase("delete") ? RowKind.DELETED : RowKind.PLAIN;
        if (data.isEmpty()) {
            return List.of(record.holding(Json.object(), RowKind.NOTICE));
        }
        return (data.isArray() ? data.valueStream() : Stream.of(data))
                .map(fields -> row(record, fields, kind))
                .toList();
    }

    private static SourceRow row(SourceRow record, JsonNode fields, RowKind kind) {
        if (!(fields instanceof ObjectNode row)) {
            return SourceRow.unreadable(record.place(), "The record's envelope holds no row as a JSON object.");
        }
        return record.holding(row.removeIf(value -> value.asString("").equals(UNCHANGED)), kind);
    }

    /** A key that is a bare number stays text, so that nothing of its spelling is lost. */
    private static JsonNode keyIn(String text) {
        Matcher struct = STRUCT_KEY.matcher(text);
        if (struct.matches()) {
            return Json.object().put(struct.group(1), struct.group(2));
        }
        JsonNode plain = JsonNodeFactory.instance.stringNode(text);
        return text.startsWith("{") || text.startsWith("\"") ? ConnectValues.unwrap(parsed(plain)) : plain;
    }

    /** The JSON in a string, or else the node itself. */
    private static JsonNode parsed(JsonNode node) {
        if (!node.isString()) {
            return node;
        }
        try {
            JsonNode json = JsonInput.parse(node.stringValue().getBytes(UTF_8));
            JsonInput.checkStorable(json, "");
            return json;
        } catch (ApiException plainText) {
            return node;
        }
    }
}
