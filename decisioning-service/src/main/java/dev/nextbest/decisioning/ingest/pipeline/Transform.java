package dev.nextbest.decisioning.ingest.pipeline;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.Sha256;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.core.formula.Formula;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.DecimalMark;
import dev.nextbest.files.value.ValueFormat;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Clock;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** One node of a pipeline, compiled. Fields are found whatever their case, spaces and underscores. */
interface Transform {
    /** Changes the row in place. False drops it. */
    boolean apply(ObjectNode row) throws BadValueException;

    /**
     * @param path of the node, for messages
     * @param clock in the tenant's time zone
     */
    record Setting(String path, UUID tenantId, Clock clock) {}

    record Rename(
            @NotBlank String from,
            @NotBlank @Size(max = 128) String to) {}

    /** @param dateOrder without it, only ISO 8601 dates are read */
    record Cast(
            @NotBlank String field,
            @JsonAlias({"to", "dataType"}) DataType type,
            @Nullable DecimalMark decimal,
            @Nullable DateOrder dateOrder) {}

    /** @param formula CEL, in which the row is {@code row} or {@code customer} */
    record Derive(
            @NotBlank @Size(max = 128) String field,
            @JsonAlias("expression") String formula) {}

    /** @param optional whether a row may lack the field, which otherwise may mean that it is there under another name */
    record Mask(
            @NotBlank String field,
            @Default("redact") MaskMethod method,
            @Default("false") boolean optional) {}

    enum MaskMethod {
        REDACT,
        LAST4,
        /** Equal values stay equal within a tenant. */
        HASH
    }

    static Transform of(Record config, Setting setting) {
        if (config instanceof Rename rename) {
            return row -> {
                nameIn(row, rename.from()).map(row::remove).ifPresent(value -> put(row, rename.to(), value));
                return true;
            };
        }
        if (config instanceof Cast cast) {
            return cast(cast, setting.clock().getZone());
        }
        if (config instanceof Derive derive) {
            return derive(derive, Formula.compile(derive.formula(), setting.path() + ".formula"));
        }
        if (config instanceof Mask mask) {
            return mask(mask, setting.tenantId());
        }
        Criterion criterion = Segment.criterion(List.of((Condition) config));
        return row -> criterion.holds(Facts.of(row, ZonedDateTime.now(setting.clock())));
    }

    /** Of a value that is there. */
    interface Conversion {
        JsonNode apply(JsonNode value) throws BadValueException;
    }

    private static Transform cast(Cast cast, ZoneId zone) {
        SchemaField field = SchemaField.of(cast.field(), cast.type(), false);
        ValueFormat format = new ValueFormat(
                requireNonNullElse(cast.decimal(), DecimalMark.POINT),
                requireNonNullElse(cast.dateOrder(), DateOrder.DMY),
                zone);
        boolean spelled = cast.type().temporal() ? cast.dateOrder() != null : cast.decimal() != null;
        return row -> change(
                row, cast.field(), value -> spelled ? field.read(Cell.of(value), format) : field.readJson(value, zone));
    }

    private static Transform derive(Derive derive, Formula formula) {
        return row -> {
            Object fields = Formula.variable(row);
            put(
                    row,
                    derive.field(),
                    formula.evaluate(Map.of("customer", fields, "row", fields))
                            .orElseThrow(
                                    () -> new BadValueException(
                                            derive.field(),
                                            "The formula has no result for this row. A field may be missing, or be text that needs a cast.")));
            return true;
        };
    }

    private static Transform mask(Mask mask, UUID tenantId) {
        return row -> {
            if (!mask.optional() && nameIn(row, mask.field()).isEmpty()) {
                throw new BadValueException(
                        mask.field(), "The row has no such field to mask. Check its name, or set optional: true.");
            }
            return change(
                    row,
                    mask.field(),
                    value -> JsonNodeFactory.instance.stringNode(
                            masked(Cell.of(value).text(), mask.method(), tenantId)));
        };
    }

    private static String masked(String text, MaskMethod method, UUID tenantId) {
        int length = text.codePointCount(0, text.length());
        return switch (method) {
            case REDACT -> "***";
            case LAST4 -> "***" + (length > 4 ? text.substring(text.offsetByCodePoints(0, length - 4)) : "");
            case HASH -> Sha256.hex(tenantId + ":" + text);
        };
    }

    /** Every spelling of the field, so that none can slip past a mask. */
    private static boolean change(ObjectNode row, String field, Conversion conversion) throws BadValueException {
        for (String name : namesIn(row, field).toList()) {
            if (!Cell.of(row.path(name)).isEmpty()) {
                row.set(name, conversion.apply(row.path(name)));
            }
        }
        return true;
    }

    private static void put(ObjectNode row, String field, JsonNode value) {
        row.remove(namesIn(row, field).toList()).set(field, value);
    }

    private static Optional<String> nameIn(ObjectNode row, String field) {
        return namesIn(row, field).findFirst();
    }

    private static Stream<String> namesIn(ObjectNode row, String field) {
        return row.propertyNames().stream().filter(name -> Text.fold(name).equals(Text.fold(field)));
    }
}
