package dev.nextbest.files.table;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** A part of a Parquet schema, which puts its value together from the columns below it. */
sealed interface ParquetField {
    JsonNode read(ParquetRow row) throws IOException;

    /** The columns from {@code first} to before {@code end}, which have a value from a definition level on. */
    record Span(int first, int end, int definition) {
        /** If the field is absent, each of its columns has one entry that says so, which is passed. */
        boolean skipIfAbsent(ParquetRow row) throws IOException {
            if (row.cursor(first).definition() >= definition) {
                return false;
            }
            for (int column = first; column < end; column++) {
                row.skip(column);
            }
            return true;
        }
    }

    record Leaf(int column, String name, Function<ByteBuffer, JsonNode> type) implements ParquetField {
        @Override
        public JsonNode read(ParquetRow row) throws IOException {
            return row.take(this);
        }
    }

    record OrNull(Span span, ParquetField content) implements ParquetField {
        @Override
        public JsonNode read(ParquetRow row) throws IOException {
            return span.skipIfAbsent(row) ? JsonNodeFactory.instance.nullNode() : content.read(row);
        }
    }

    record Repeated(Span span, int repetition, ParquetField element) implements ParquetField {
        @Override
        public JsonNode read(ParquetRow row) throws IOException {
            ArrayNode list = JsonNodeFactory.instance.arrayNode();
            boolean more = !span.skipIfAbsent(row);
            while (more) {
                JsonNode value = element.read(row);
                if (row.admits("")) {
                    list.add(value);
                }
                more = row.cursor(span.first()).repetition() == repetition;
            }
            return list;
        }
    }

    record Struct(List<Map.Entry<String, ParquetField>> fields) implements ParquetField {
        @Override
        public JsonNode read(ParquetRow row) throws IOException {
            ObjectNode struct = JsonNodeFactory.instance.objectNode();
            for (Map.Entry<String, ParquetField> field : fields) {
                JsonNode value = field.getValue().read(row);
                if (row.admits(field.getKey())) {
                    struct.set(field.getKey(), value);
                }
            }
            return struct;
        }
    }

    /** A map, which is stored as a list of structs. */
    record Keyed(ParquetField entries, String keyName, String valueName) implements ParquetField {
        @Override
        public JsonNode read(ParquetRow row) throws IOException {
            ObjectNode map = JsonNodeFactory.instance.objectNode();
            for (JsonNode entry : entries.read(row)) {
                JsonNode key = entry.path(keyName);
                map.set(key.isString() ? key.stringValue() : key.toString(), entry.get(valueName));
            }
            return map;
        }
    }
}
