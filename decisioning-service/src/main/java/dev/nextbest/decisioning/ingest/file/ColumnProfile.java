package dev.nextbest.decisioning.ingest.file;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.text.Flags;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.ImportNotes;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.Dates;
import dev.nextbest.files.value.DecimalMark;
import dev.nextbest.files.value.Numbers;
import dev.nextbest.files.value.ValueFormat;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one pass over the whole file shows about a column, in constant memory. */
final class ColumnProfile {
    private static final int MAX_VARCHAR_LENGTH = 255;
    /** A column that starts with this many values of no type is text, and the rest need not be tried. */
    private static final int PATIENCE = 200;

    final FormatEvidence<DecimalMark> numbers = new FormatEvidence<>(DecimalMark.POINT, DecimalMark.COMMA);
    final FormatEvidence<DateOrder> dates = new FormatEvidence<>(DateOrder.DMY, DateOrder.MDY);

    final NumberEvidence numberEvidence = new NumberEvidence();

    private final Map<Boolean, String> flagWords = new HashMap<>();
    private final Map<DecimalMark, DataType> numberTypes = new EnumMap<>(DecimalMark.class);
    private final Set<String> currencies = new HashSet<>();
    private final boolean declared;
    private long values;
    private long flags;
    private int longest;
    private boolean onlyNo = true;
    private boolean codes;
    private boolean timesOfDay;
    private boolean lenientFlags = true;
    private boolean isoDates = true;
    private @Nullable SampleValue placeholder;
    private @Nullable SampleValue shortYear;

    /** @param declared whether its type is already settled, so that only its spelling is in question */
    ColumnProfile(boolean declared) {
        this.declared = declared;
    }

    void observe(long line, Cell cell) {
        String text = cell.text();
        longest = Math.max(longest, text.length());
        if (cell.isEmpty()) {
            return;
        }
        if (ValueFormat.meansMissing(text)) {
            placeholder = requireNonNullElse(placeholder, new SampleValue(line, text));
            return;
        }
        observeFlag(text);
        if (++values <= PATIENCE || numbers.readable() > 0 || declared) {
            observeNumber(line, cell);
        }
        if (values <= PATIENCE || dates.readable() > 0 || declared) {
            observeDate(line, text);
        }
    }

    boolean isEmpty() {
        return longest == 0;
    }

    /** The narrowest type that holds every value. */
    DataType type(DecimalMark decimal) {
        // A column of nothing but "no" may as well be Norway or Norwegian.
        if (values > 0 && flags == values && !onlyNo) {
            return DataType.BOOLEAN;
        }
        if (holdsNumbers()) {
            return numberType(decimal);
        }
        if (holdsDates()) {
            return timesOfDay ? DataType.TIMESTAMP : DataType.DATE;
        }
        return textType();
    }

    DataType numberType(DecimalMark decimal) {
        return numberTypes.getOrDefault(decimal, DataType.INTEGER);
    }

    DataType textType() {
        return longest > MAX_VARCHAR_LENGTH ? DataType.TEXT : DataType.VARCHAR;
    }

    boolean holdsNumbers() {
        return values > 0 && numbers.misfit().isEmpty() && !codes && currencies.size() <= 1;
    }

    boolean holdsDates() {
        return values > 0 && dates.misfit().isEmpty();
    }

    /** The value that keeps a column of mostly numbers or dates from being one. */
    Optional<SampleValue> spoiler() {
        if (numbers.readable() * 2 >= values && !codes && numbers.readable() > 0) {
            return numbers.misfit();
        }
        return dates.readable() * 2 >= values && dates.readable() > 0 ? dates.misfit() : Optional.empty();
    }

    long values() {
        return values;
    }

    boolean hasCodes() {
        return codes;
    }

    boolean hasTimesOfDay() {
        return timesOfDay;
    }

    boolean hasOnlyIsoDates() {
        return isoDates;
    }

    /** Whether a boolean field could take every value. */
    boolean holdsFlags() {
        return lenientFlags;
    }

    ImportNotes.BooleanWords booleanWords() {
        boolean yesOrNo = flagWords.values().stream().anyMatch(word -> word.length() < "true".length());
        return new ImportNotes.BooleanWords(
                flagWords.getOrDefault(true, yesOrNo ? "yes" : "true"),
                flagWords.getOrDefault(false, yesOrNo ? "no" : "false"));
    }

    Optional<SampleValue> placeholder() {
        return Optional.ofNullable(placeholder);
    }

    Optional<SampleValue> shortYear() {
        return Optional.ofNullable(shortYear);
    }

    private void observeFlag(String text) {
        Boolean flag = Flags.strict(text);
        onlyNo &= text.equalsIgnoreCase("no");
        lenientFlags = lenientFlags && Flags.lenient(text) != null;
        if (flag != null) {
            flags++;
            flagWords.putIfAbsent(flag, text);
        }
    }

    private void observeNumber(long line, Cell cell) {
        Optional<BigDecimal> number = numbers.observe(line, cell.text(), mark -> {
            Optional<BigDecimal> reading = cell.number(mark);
            reading.ifPresent(value -> numberTypes.merge(mark, typeOf(value), (a, b) -> a.fitsIn(b) ? b : a));
            return reading;
        });
        if (number.isPresent()) {
            BigDecimal value = number.get();
            codes |= !cell.exact()
                    && (Numbers.isCode(cell.text())
                            || (value.scale() == 0 && value.unscaledValue().bitLength() >= Long.SIZE));
            numberEvidence.observe(line, cell.text(), value);
            Optional.of(Numbers.currencyOf(cell.text()))
                    .filter(sign -> !sign.isEmpty())
                    .ifPresent(currencies::add);
        }
    }

    private void observeDate(long line, String text) {
        dates.observe(line, text, order -> Dates.parse(text, order)).ifPresent(moment -> {
            timesOfDay |= !moment.isDateOnly();
            isoDates &= text.charAt(4) == '-';
            if (shortYear == null && Dates.hasShortYear(text)) {
                shortYear = new SampleValue(line, text);
            }
        });
    }

    /** 12.0 is a whole number as a data frame writes it; 12.00 is an amount that happens to be round. */
    private static DataType typeOf(BigDecimal number) {
        BigDecimal normalized = Numbers.normalized(number);
        if (number.scale() > 1
                || normalized.scale() > 0
                || normalized.unscaledValue().bitLength() >= Long.SIZE) {
            return DataType.NUMERIC;
        }
        return normalized.unscaledValue().bitLength() < Integer.SIZE ? DataType.INTEGER : DataType.BIGINT;
    }
}
