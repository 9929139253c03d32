package dev.nextbest.decisioning.ingest.file;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.files.table.Detected;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.DecimalMark;
import dev.nextbest.files.value.ValueFormat;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Settles each column's type and spelling from the profiles. It refuses to guess where a wrong guess would be silent. */
final class ColumnTyping {

    private final List<SourceColumn> columns;
    private final ImportOptions options;
    private final Detected detected;

    private final ZoneId zone;
    private final Consumer<String> warnings;

    /** A column of the file, and how it goes into a field. */
    record Mapping(SourceColumn column, SchemaField field, ValueFormat format) {
        Cell cellIn(Line line) {
            return column.cleaner()
                    .clean(line.cell(column.index()), field.dataType().textual());
        }
    }

    ColumnTyping(
            List<SourceColumn> columns,
            ImportOptions options,
            Detected detected,
            ZoneId zone,
            Consumer<String> warnings) {
        this.columns = columns;
        this.options = options;
        this.detected = detected;

        this.zone = zone;
        this.warnings = warnings;
    }

    Mapping map(SourceColumn column) {
        ColumnProfile profile = column.profile();
        DataType family = familyOf(column);
        ValueFormat format = new ValueFormat(
                family.numeric() ? decimalMark(column) : DecimalMark.POINT,
                family.temporal() ? dateOrder(column) : DateOrder.DMY,
                zone,
                profile.numberEvidence.epochUnit());
        DataType needed =
                requireNonNullElse(column.asked(), family.numeric() ? profile.numberType(format.decimal()) : family);
        SchemaField known = column.known();
        SchemaField field =
                known == null ? SchemaField.of(column.name(), needed, column.isKey()) : changed(column, known, needed);
        warnAbout(column, field.dataType());
        return new Mapping(column, field, format);
    }

    private DataType familyOf(SourceColumn column) {
        SchemaField known = column.known();
        if (column.asked() != null) {
            return column.asked();
        }
        if (known == null) {
            return new TypeGuesser(column, warnings).forNewField();
        }
        return column.guessed() ? new TypeGuesser(column, warnings).inPlaceOf(known.dataType()) : known.dataType();
    }

    private SchemaField changed(SourceColumn column, SchemaField known, DataType needed) {
        boolean stays = column.asked() == null && (!column.guessed() || needed.fitsIn(known.dataType()));
        if (stays || needed == known.dataType()) {
            return known;
        }
        boolean widened = known.dataType().fitsIn(needed);
        warnings.accept("The field %s was %s from %s to %s%s."
                .formatted(
                        Text.quote(known.name()),
                        widened ? "widened" : "changed",
                        Text.lower(known.dataType()),
                        Text.lower(needed),
                        widened ? "" : ", with its stored values"));
        return known.withType(needed);
    }

    /** Where commas separate the fields, the file was saved with decimal points. */
    private DecimalMark decimalMark(SourceColumn column) {
        return settle(column, options.decimal(), profile -> profile.numbers, ColumnProfile::holdsNumbers)
                .or(() -> Optional.of(DecimalMark.POINT).filter(point -> ",".equals(detected.separator())))
                .orElseThrow(() -> ambiguous(
                        column,
                        column.profile().numbers,
                        "a decimal number or thousands",
                        "decimal=point or decimal=comma"));
    }

    private DateOrder dateOrder(SourceColumn column) {
        return settle(column, options.dateOrder(), profile -> profile.dates, ColumnProfile::holdsDates)
                .orElseThrow(() -> ambiguous(
                        column, column.profile().dates, "day first or month first", "dateOrder=dmy or dateOrder=mdy"));
    }

    /** By the user's word, the column's own values, or the agreement of the file's other columns. */
    private <C extends Enum<C>> Optional<C> settle(
            SourceColumn column,
            @Nullable C given,
            Function<ColumnProfile, FormatEvidence<C>> evidence,
            Predicate<ColumnProfile> showsIt) {
        FormatEvidence<C> own = evidence.apply(column.profile());
        if (given != null && own.ambiguous().isPresent()) {
            return Optional.of(given);
        }
        if (own.proven().isPresent() || own.ambiguous().isEmpty()) {
            return own.proven().or(() -> Optional.of(own.usual()));
        }
        Set<C> others = columns.stream()
                .map(SourceColumn::profile)
                .filter(showsIt)
                .flatMap(profile -> evidence.apply(profile).proven().stream())
                .collect(Collectors.toSet());
        return others.size() == 1 ? others.stream().findFirst() : Optional.empty();
    }

    private static ApiException ambiguous(
            SourceColumn column, FormatEvidence<?> evidence, String readings, String remedy) {
        return ApiException.badRequest(
                "The column %s is ambiguous: %s could be %s, and nothing else in the file tells which. Add %s."
                        .formatted(
                                Text.quote(column.name()), evidence.ambiguous().orElseThrow(), readings, remedy));
    }

    private void warnAbout(SourceColumn column, DataType type) {
        ColumnProfile profile = column.profile();
        String name = Text.quote(column.name());
        column.cleaner().warnings(column.name(), type.textual()).forEach(warnings);
        if (!type.textual()) {
            profile.placeholder()
                    .ifPresent(seen ->
                            warnings.accept("In %s, values such as %s are read as missing.".formatted(name, seen)));
        }
        if (type.temporal()) {
            profile.shortYear()
                    .ifPresent(seen -> warnings.accept(
                            "In %s, two-digit years such as %s are read as 1940 to 2039.".formatted(name, seen)));
        }
    }
}
