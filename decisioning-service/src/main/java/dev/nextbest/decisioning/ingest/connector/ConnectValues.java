package dev.nextbest.decisioning.ingest.connector;

import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.text.EpochUnit;
import dev.nextbest.common.text.Timestamps;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Reads Kafka Connect's JSON, in which a schema beside the payload says what its numbers and bytes mean. */
final class ConnectValues {
    private static final int MAX_DECIMAL_BYTES = 64;

    private ConnectValues() {}

    /** The payload with plain dates and numbers, or the node itself if it has no schema. */
    static JsonNode unwrap(JsonNode node) {
        boolean wrapped = node.size() == 2
                && node.has("payload")
                && (node.path("schema").isNull() || node.path("schema").has("type"));
        return wrapped ? plain(node.path("payload"), node.path("schema")) : node;
    }

    private static JsonNode plain(JsonNode value, JsonNode schema) {
        String type = schema.path("name")
                .asString("")
                .replaceFirst("^(io\\.debezium\\.(time|data)|org\\.apache\\.kafka\\.connect\\.data)\\.", ".");
        if (value.isNumber()) {
            return time(value, type)
                    .<JsonNode>map(JsonNodeFactory.instance::stringNode)
                    .orElse(value);
        }
        if (type.equals(".Decimal") && value.isString()) {
            return decimal(value, schema.at("/parameters/scale"));
        }
        if (type.equals(".VariableScaleDecimal") && value.isObject()) {
            return decimal(value.path("value"), value.path("scale"));
        }
        if (value instanceof ObjectNode struct) {
            for (JsonNode field : schema.path("fields")) {
                String name = field.path("field").asString("");
                Optional.ofNullable(struct.get(name)).ifPresent(inner -> struct.set(name, plain(inner, field)));
            }
        }
        return value;
    }

    private static Optional<String> time(JsonNode number, String type) {
        return switch (type) {
            case ".Date" ->
                EpochUnit.SECONDS
                        .read(number.decimalValue()
                                .multiply(BigDecimal.valueOf(Duration.ofDays(1).toSeconds())))
                        .map(day -> LocalDate.ofInstant(day, ZoneOffset.UTC).toString());
            case ".Timestamp" ->
                EpochUnit.MILLISECONDS.read(number.decimalValue()).map(Timestamps::format);
            case ".MicroTimestamp" ->
                EpochUnit.MICROSECONDS.read(number.decimalValue()).map(Timestamps::format);
            case ".NanoTimestamp" ->
                EpochUnit.NANOSECONDS.read(number.decimalValue()).map(Timestamps::format);
            default -> Optional.empty();
        };
    }

    /** What is no such number stays as it is, and its field then rejects it. */
    private static JsonNode decimal(JsonNode base64, JsonNode scale) {
        try {
            byte[] bytes = Base64.getDecoder().decode(base64.asString(""));
            boolean fits = bytes.length <= MAX_DECIMAL_BYTES && Math.abs(scale.asLong(0)) <= JsonInput.MAX_EXPONENT;
            return fits
                    ? JsonNodeFactory.instance.numberNode(new BigDecimal(new BigInteger(bytes), scale.asInt(0)))
                    : base64;
        } catch (IllegalArgumentException malformed) {
            return base64;
        }
    }
}
