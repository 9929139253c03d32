package dev.nextbest.decisioning.catalog.schema;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.Numbers;
import dev.nextbest.files.value.ValueFormat;
import java.math.BigDecimal;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** The types of a schema's fields. */
public enum DataType {
    VARCHAR,
    TEXT,
    INTEGER,
    BIGINT,
    NUMERIC,
    BOOLEAN,
    DATE,
    TIMESTAMP;

    /** For a new field of which only this value is known. Text is never taken for anything else. */
    public static DataType of(JsonNode value) {
        if (value.isNumber()) {
            return NUMERIC;
        }
        return value.isBoolean() ? BOOLEAN : TEXT;
    }

    public boolean textual() {
        return this == VARCHAR || this == TEXT;
    }

    public boolean numeric() {
        return this == INTEGER || this == BIGINT || this == NUMERIC;
    }

    public boolean temporal() {
        return this == DATE || this == TIMESTAMP;
    }

    /** Whether values stored as this type are already values of the other. */
    public boolean fitsIn(DataType wider) {
        boolean sameFamily = (textual() && wider.textual()) || (numeric() && wider.numeric());
        return this == wider || (sameFamily && compareTo(wider) < 0);
    }

    /** The stored form of a cell that is not empty, or nothing if it is no such value. */
    Optional<JsonNode> read(Cell cell, ValueFormat format) {
        JsonNodeFactory json = JsonNodeFactory.instance;
        return switch (this) {
            case VARCHAR, TEXT -> Optional.of(requireNonNullElse(cell.nested(), json.stringNode(cell.text())));
            case INTEGER -> whole(cell, format, Integer.SIZE).map(json::numberNode);
            case BIGINT -> whole(cell, format, Long.SIZE).map(json::numberNode);
            case NUMERIC ->
                cell.number(format.decimal()).map(Numbers::normalized).map(json::numberNode);
            case BOOLEAN -> Optional.ofNullable(Flags.lenient(cell.text())).map(json::booleanNode);
            case DATE ->
                format.dateOf(cell)
                        .flatMap(moment -> moment.asDay(format.zone()))
                        .map(day -> json.stringNode(day.toString()));
            case TIMESTAMP ->
                format.dateOf(cell).map(moment -> json.stringNode(Timestamps.format(moment.in(format.zone()))));
        };
    }

    private static Optional<Long> whole(Cell cell, ValueFormat format, int bits) {
        return cell.number(format.decimal())
                .map(Numbers::normalized)
                .filter(number -> number.scale() == 0 && number.unscaledValue().bitLength() < bits)
                .map(BigDecimal::longValue);
    }
}
