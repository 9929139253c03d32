package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.files.value.DecimalMark;
import java.util.function.Consumer;

/** Chooses a column's kind of type where nobody has: text, number, boolean, date or timestamp. */
final class TypeGuesser {
    /** Fewer values than one in this many are mistakes in a file, and no reason to change a field. */
    private static final int STRAY_ONE_IN = 100;

    private final SourceColumn column;
    private final ColumnProfile profile;
    private final String name;
    private final Consumer<String> warnings;

    TypeGuesser(SourceColumn column, Consumer<String> warnings) {
        this.column = column;
        this.profile = column.profile();
        this.name = column.name();
        this.warnings = warnings;
    }

    DataType forNewField() {
        if (column.isKey() || ColumnNames.identifies(name) || holdsVersions()) {
            return profile.textType();
        }
        DataType type = profile.type(DecimalMark.POINT);
        if (type.textual()) {
            profile.spoiler().ifPresent(this::warnOfSpoiler);
        }
        return type.numeric() ? forNumbers(type) : type;
    }

    /** The guess stands while it holds the file's values. Otherwise it gives way to a type that holds both. */
    DataType inPlaceOf(DataType guessed) {
        if (profile.values() == 0 || guessed.textual() || column.isKey()) {
            return guessed;
        }
        if (guessed == DataType.BOOLEAN) {
            return profile.holdsFlags() ? guessed : profile.textType();
        }
        if (guessed.numeric()) {
            boolean labels = holdsVersions() || (profile.hasCodes() && profile.numberEvidence.plain());
            return labels || givesWay(profile.numbers.readable(), profile.numberEvidence.plain())
                    ? profile.textType()
                    : guessed;
        }
        boolean numbered = profile.numbers.readable() > 0
                && (profile.numberEvidence.couldBeDaySerials()
                        || profile.numberEvidence.couldBeDigitDates()
                        || profile.numberEvidence.couldBeEpochs());
        if (givesWay(
                profile.dates.readable() + (numbered ? profile.numbers.readable() : 0),
                profile.hasOnlyIsoDates() && !numbered)) {
            return profile.textType();
        }
        return profile.hasTimesOfDay() || (numbered && profile.numberEvidence.couldBeEpochs())
                ? DataType.TIMESTAMP
                : guessed;
    }

    /** @param comparable whether conditions could still read the fitting values if they were text; 1.250,50 they could not */
    private boolean givesWay(long fitting, boolean comparable) {
        long others = profile.values() - fitting;
        boolean givesWay = comparable ? others * STRAY_ONE_IN >= profile.values() : others > fitting;
        if (others > 0 && !givesWay) {
            warnings.accept(
                    "%s keeps its type, and the rows that do not fit it are rejected. To store it as text, import with types=%s:varchar."
                            .formatted(Text.quote(name), name));
        }
        return givesWay;
    }

    private DataType forNumbers(DataType numeric) {
        NumberEvidence numbers = profile.numberEvidence;
        if (numbers.couldBeDaySerials() && ColumnNames.isDate(name)) {
            throw ApiException.badRequest(
                    "The column %s is ambiguous: it holds numbers that could be a spreadsheet's serial dates. Add types=%s:date or types=%s:numeric."
                            .formatted(Text.quote(name), name, name));
        }
        if (ColumnNames.mayBeTime(name) && (numbers.couldBeDigitDates() || numbers.couldBeEpochs())) {
            return unlessNumbers(
                    numbers.couldBeDigitDates() ? DataType.DATE : DataType.TIMESTAMP,
                    numbers.couldBeDigitDates() ? "is read as dates" : "is read as times since 1970");
        }
        return numbers.significantZero()
                .filter(value -> !ColumnNames.isAmount(name))
                .map(value -> unlessNumbers(
                        DataType.VARCHAR,
                        "is stored as text, because as a number %s would lose its last zero".formatted(value)))
                .orElse(numeric);
    }

    private DataType unlessNumbers(DataType type, String what) {
        warnings.accept("%s %s. If it holds plain numbers, import again with types=%s:numeric."
                .formatted(Text.quote(name), what, name));
        return type;
    }

    /** Whole numbers lose nothing. A version such as 10.12.14 could even pass for a date. */
    private boolean holdsVersions() {
        boolean dotted = profile.dates.readable() > 0 && !profile.hasOnlyIsoDates() && name.contains("ver");
        return ColumnNames.isVersion(name) && (dotted || profile.numberType(DecimalMark.POINT) == DataType.NUMERIC);
    }

    private void warnOfSpoiler(SampleValue seen) {
        warnings.accept(
                "%s is stored as text because of %s. To reject such rows instead, import under a new name with types=%s:%s."
                        .formatted(
                                Text.quote(name),
                                seen,
                                name,
                                profile.dates.readable() > profile.numbers.readable() ? "date" : "numeric"));
    }
}
