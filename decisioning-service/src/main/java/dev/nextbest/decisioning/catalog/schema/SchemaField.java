package dev.nextbest.decisioning.catalog.schema;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.text.EpochUnit;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.DecimalMark;
import dev.nextbest.files.value.ValueFormat;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * One field of a schema.
 *
 * @param length the most characters of a text value
 * @param precision with {@code scale}, the most digits of a number; a longer fraction is refused, not rounded
 * @param isUnique only the key can be
 */
public record SchemaField(
        @NotBlank @Size(min = 1, max = MAX_NAME_LENGTH) String name,
        @Nullable @Size(max = 255) String displayName,
        @Default("varchar") DataType dataType,
        @Nullable @Min(1) @Max(MAX_TEXT_LENGTH) Integer length,
        @Nullable @Min(1) @Max(100) Integer precision,
        @Nullable @Min(0) @Max(100) Integer scale,
        @Default("true") boolean isNullable,
        @Default("false") boolean isPrimaryKey,
        @Default("false") boolean isUnique,
        @Nullable JsonNode defaultValue) {
    public static final int MAX_NAME_LENGTH = 128;
    public static final int MAX_TEXT_LENGTH = Cell.MAX_LENGTH;

    public SchemaField {
        defaultValue = defaultValue == null || defaultValue.isNull() ? null : defaultValue;
    }

    public static SchemaField of(String name, DataType type, boolean key) {
        return new SchemaField(name, null, type, null, null, null, !key, key, key, null);
    }

    public SchemaField withType(DataType type) {
        return new SchemaField(
                name, displayName, type, length, precision, scale, isNullable, isPrimaryKey, isUnique, defaultValue);
    }

    /** The stored form of a cell: for an empty one, the default or a JSON null. */
    public JsonNode read(Cell cell, ValueFormat format) throws BadValueException {
        if (isMissing(cell)) {
            return whenMissing(format.zone());
        }
        checkStorable(cell);
        JsonNode value = dataType.read(cell, format)
                .orElseThrow(() -> new BadValueException(
                        name,
                        "%s is not a value of the type %s.".formatted(Text.quote(cell.text()), Text.lower(dataType))));
        checkSize(value, cell.text());
        return value;
    }

    public boolean isMissing(Cell cell) {
        return cell.isEmpty() || (!dataType.textual() && ValueFormat.meansMissing(cell.text()));
    }

    /** As {@link #read}, for the API, where a date must be ISO 8601 or a time since 1970, because nothing would say what 03/04 means. */
    public JsonNode readJson(JsonNode json, ZoneId zone) throws BadValueException {
        Cell cell = Cell.of(json);
        boolean plain = dataType.temporal()
                ? Timestamps.parse(cell.text(), zone).isPresent()
                        || cell.number(DecimalMark.POINT)
                                .flatMap(EpochUnit::guess)
                                .isPresent()
                : !dataType.numeric() || cell.exact() || !cell.text().contains(",");
        if (!cell.isEmpty() && !plain) {
            throw new BadValueException(
                    name,
                    "%s is not a plain %s. Write numbers as 1234.5 and dates as 2026-01-31."
                            .formatted(Text.quote(cell.text()), Text.lower(dataType)));
        }
        return read(cell, new ValueFormat(DecimalMark.POINT, DateOrder.DMY, zone));
    }

    public JsonNode whenMissing(ZoneId zone) throws BadValueException {
        if (defaultValue != null) {
            return new SchemaField(name, null, dataType, length, precision, scale, isNullable, false, false, null)
                    .readJson(defaultValue, zone);
        }
        if (!isNullable) {
            throw new BadValueException(name, isPrimaryKey ? "The key is empty." : "A value is required.");
        }
        return JsonNodeFactory.instance.nullNode();
    }

    private void checkStorable(Cell cell) throws BadValueException {
        try {
            JsonInput.checkStorable(
                    requireNonNullElse(cell.nested(), JsonNodeFactory.instance.stringNode(cell.text())), name);
        } catch (ApiException unstorable) {
            throw new BadValueException(name, unstorable.getMessage());
        }
    }

    private void checkSize(JsonNode value, String text) throws BadValueException {
        int maxLength = requireNonNullElse(length, MAX_TEXT_LENGTH);
        if (dataType.textual() && text.codePointCount(0, text.length()) > maxLength) {
            throw new BadValueException(
                    name, "%s is longer than %d characters.".formatted(Text.quote(text), maxLength));
        }
        if (value.isNumber() && (precision != null || scale != null)) {
            BigDecimal number = value.decimalValue();
            int decimals = requireNonNullElse(scale, number.scale());
            if (number.scale() > decimals
                    || (precision != null
                            && number.signum() != 0
                            && number.precision() - number.scale() + decimals > precision)) {
                throw new BadValueException(
                        name,
                        "%s has more digits than the field's precision and scale allow."
                                .formatted(number.toPlainString()));
            }
        }
    }
}
