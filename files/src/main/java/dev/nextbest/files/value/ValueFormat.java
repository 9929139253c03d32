package dev.nextbest.files.value;

import dev.nextbest.common.text.EpochUnit;
import dev.nextbest.common.text.Timestamps;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The conventions in which one column is written.
 *
 * @param epoch of its times since 1970, or null to go by the size of each
 */
public record ValueFormat(
        DecimalMark decimal,
        DateOrder dateOrder,
        ZoneId zone,
        @Nullable EpochUnit epoch) {
    private static final Set<String> NO_VALUE = Set.of(
            "n/a",
            "na",
            "n.a.",
            "nan",
            "null",
            "none",
            "nil",
            "\\n",
            "-",
            "–",
            "?",
            "inf",
            "-inf",
            "infinity",
            "-infinity");
    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]+[!?])");

    public ValueFormat(DecimalMark decimal, DateOrder dateOrder, ZoneId zone) {
        this(decimal, dateOrder, zone, null);
    }

    /** Reads a date in words or figures, a time since 1970, or a spreadsheet's count of days. */
    public Optional<ParsedDateTime> dateOf(Cell cell) {
        return Dates.parse(cell.text(), dateOrder)
                .or(() -> cell.number(decimal).flatMap(number -> dateOf(cell, number)));
    }

    private Optional<ParsedDateTime> dateOf(Cell cell, BigDecimal number) {
        if (epoch != null) {
            return epoch.read(number).map(ParsedDateTime::inUtc);
        }
        return Timestamps.dateOfDigits(cell.text())
                .map(date -> new ParsedDateTime(date, null, null))
                .or(() -> EpochUnit.guess(number).map(ParsedDateTime::inUtc))
                .or(() -> Dates.fromSerial(number));
    }

    /** Whether a cell stands for "no value". Only typed columns ask: in a text column, NA may be Namibia. */
    public static boolean meansMissing(String text) {
        return text.length() <= 9
                && (NO_VALUE.contains(text.toLowerCase(Locale.ROOT))
                        || SPREADSHEET_ERROR.matcher(text).matches());
    }
}
