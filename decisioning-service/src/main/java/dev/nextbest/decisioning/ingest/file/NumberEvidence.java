package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.text.EpochUnit;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.files.value.Numbers;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a column's numbers show of being something else: dates, times since 1970, or labels such as 4.10. */
final class NumberEvidence {
    private static final Pattern PLAIN = Pattern.compile("-?\\d+(\\.\\d+)?");

    /** The years 2001 to 2099, in seconds. */
    private static final double EARLIEST = 1e9;

    private static final double LATEST = 4.1e9;

    private double smallest = Double.POSITIVE_INFINITY;
    private double largest = Double.NEGATIVE_INFINITY;
    private boolean plain = true;
    private boolean digitDates = true;
    private int shortestFraction = Integer.MAX_VALUE;
    private int paddedFraction;
    private @Nullable SampleValue padded;

    void observe(long line, String text, BigDecimal value) {
        smallest = Math.min(smallest, value.doubleValue());
        largest = Math.max(largest, value.doubleValue());
        digitDates = digitDates && Timestamps.dateOfDigits(text).isPresent();
        plain = plain && (Numbers.isShortInteger(text) || PLAIN.matcher(text).matches());
        if (plain && value.scale() > 0 && value.stripTrailingZeros().scale() > 0) {
            shortestFraction = Math.min(shortestFraction, value.scale());
            if (text.endsWith("0") && value.scale() > paddedFraction) {
                paddedFraction = value.scale();
                padded = new SampleValue(line, text);
            }
        }
    }

    /** Whether they would still compare as numbers if they were stored as text. */
    boolean plain() {
        return plain;
    }

    /** A program writes amounts with a fixed number of decimals, or without zeros at the end. So 4.10 beside 4.9 is a label. */
    Optional<SampleValue> significantZero() {
        return Optional.ofNullable(padded).filter(value -> plain && smallest >= 0 && shortestFraction < paddedFraction);
    }

    /** Each could be a spreadsheet's count of days between 1927 and 2063. */
    boolean couldBeDaySerials() {
        return smallest >= 10_000 && largest <= 60_000;
    }

    /** Each is like 20260131. */
    boolean couldBeDigitDates() {
        return digitDates;
    }

    /** Seconds or milliseconds. A finer unit would lose digits, so it has to be asked for. */
    boolean couldBeEpochs() {
        return plain
                && ((smallest >= EARLIEST && largest <= LATEST)
                        || (smallest >= -LATEST * 1000 && largest >= EARLIEST * 100 && largest <= LATEST * 1000));
    }

    /** Null if each value's own size tells. Near 1970 it does not, and the largest speaks for all. */
    @Nullable
    EpochUnit epochUnit() {
        return smallest < EARLIEST
                ? EpochUnit.fitting(Math.max(-smallest, largest)).orElse(null)
                : null;
    }
}
