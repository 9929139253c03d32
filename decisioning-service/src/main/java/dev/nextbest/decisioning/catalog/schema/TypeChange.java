package dev.nextbest.decisioning.catalog.schema;

import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.ValueFormat;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * Converts a field's stored values to its new type.
 *
 * @param format how stored text is spelt; null to take only plain numbers and dates
 */
public record TypeChange(
        SchemaField field,
        ImportNotes.BooleanWords words,
        @Nullable ValueFormat format,
        ZoneId zone) {
    /** Converting a value again changes nothing, so a change that was cut short can be repeated. */
    public JsonNode convert(JsonNode stored) throws BadValueException {
        if (stored.isBoolean() && field.dataType() != DataType.BOOLEAN) {
            boolean value = stored.booleanValue();
            return field.dataType().numeric()
                    ? JsonNodeFactory.instance.numberNode(value ? 1 : 0)
                    : field.readJson(JsonNodeFactory.instance.stringNode(words.of(value)), zone);
        }
        if (format != null) {
            return field.read(Cell.of(stored), format);
        }
        return field.readJson(stored, zone);
    }
}
