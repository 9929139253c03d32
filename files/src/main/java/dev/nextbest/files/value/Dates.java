package dev.nextbest.files.value;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates such as 2026-01-31, 31.01.2026, 1/31/26 2:05 PM, 31 Jan 2026 and January 31, 2026. */
public final class Dates {
    /** A two-digit year below this is in the 2000s. */
    public static final int CENTURY_PIVOT = 40;

    private static final Pattern TIME = Pattern.compile(
            "(?i)(?:T|,? +)(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?([ap]m)? ?(Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?$");
    private static final Pattern YEAR_FIRST =
            Pattern.compile("(?<year>\\d{4})([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)");
    private static final Pattern DOTTED = Pattern.compile(
            "(?=\\d\\d\\.\\d\\d\\.|.*\\d{4})(?<day>\\d\\d?)\\. ?(?<month>\\d\\d?)\\. ?(?<year>\\d{4}|\\d\\d)");
    private static final Pattern DAY_FIRST =
            Pattern.compile("(?<day>\\d\\d?)([-/])(?<month>\\d\\d?)\\2(?<year>\\d{4}|\\d\\d)");
    private static final Pattern MONTH_FIRST =
            Pattern.compile("(?<month>\\d\\d?)([-/.])(?<day>\\d\\d?)\\2(?<year>\\d{4}|(?<!\\.)\\d\\d)");
    private static final Pattern DAY_AND_NAME = Pattern.compile(
            "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[ /-]?(?<month>\\p{L}{3,})\\.?,?[ /-]?(?<year>\\d{4}|\\d\\d)");
    private static final Pattern NAME_AND_DAY =
            Pattern.compile("(?<month>\\p{L}{3,})\\.? (?<day>\\d\\d?)(?:st|nd|rd|th)?,? (?<year>\\d{4})");

    private static final Pattern FOUR_DIGITS = Pattern.compile("\\d{4}");
    private static final Map<String, Integer> MONTHS = monthNames();
    private static final LocalDate SERIAL_EPOCH = LocalDate.of(1899, 12, 30);
    private static final int MAX_LENGTH = 48;
    private static final int MAX_SERIAL = 110_000;

    private Dates() {}

    /** Dotted dates are day first under either order, unless only month first makes a date. */
    public static Optional<ParsedDateTime> parse(String text, DateOrder order) {
        if (text.length() < 6 || text.length() > MAX_LENGTH) {
            return Optional.empty();
        }
        try {
            Matcher time = TIME.matcher(text);
            return time.find()
                    ? date(text.substring(0, time.start()), order)
                            .map(date -> new ParsedDateTime(date, timeOfDay(time), offset(time.group(6))))
                    : date(text, order).map(date -> new ParsedDateTime(date, null, null));
        } catch (DateTimeException impossibleTime) {
            return Optional.empty();
        }
    }

    public static boolean hasShortYear(String text) {
        return !FOUR_DIGITS.matcher(text).find();
    }

    /** A spreadsheet's count of days, with the time of day as its fraction. */
    public static Optional<ParsedDateTime> fromSerial(BigDecimal serial) {
        if (serial.compareTo(BigDecimal.ONE) < 0 || serial.compareTo(BigDecimal.valueOf(MAX_SERIAL)) > 0) {
            return Optional.empty();
        }
        LocalDateTime moment = SERIAL_EPOCH.atStartOfDay().plusSeconds(Math.round(serial.doubleValue() * 86_400));
        return Optional.of(new ParsedDateTime(moment.toLocalDate(), moment.toLocalTime(), null));
    }

    private static Optional<LocalDate> date(String text, DateOrder order) {
        for (Pattern form : List.of(
                YEAR_FIRST, DOTTED, order == DateOrder.DMY ? DAY_FIRST : MONTH_FIRST, DAY_AND_NAME, NAME_AND_DAY)) {
            Matcher parts = form.matcher(text);
            Optional<LocalDate> date = parts.matches() ? date(parts) : Optional.empty();
            if (date.isPresent()) {
                return date;
            }
        }
        return Optional.empty();
    }

    private static Optional<LocalDate> date(Matcher parts) {
        String monthText = parts.group("month");
        int month = Character.isDigit(monthText.charAt(0))
                ? Integer.parseInt(monthText)
                : MONTHS.getOrDefault(Text.fold(monthText), 0);
        int year = Integer.parseInt(parts.group("year"));
        if (parts.group("year").length() == 2) {
            year += year < CENTURY_PIVOT ? 2000 : 1900;
        }
        int day = Integer.parseInt(parts.group("day"));
        boolean exists = year > 0
                && month >= 1
                && month <= 12
                && java.time.YearMonth.of(year, month).isValidDay(day);
        return exists ? Optional.of(LocalDate.of(year, month, day)) : Optional.empty();
    }

    private static LocalTime timeOfDay(Matcher time) {
        int hour = Integer.parseInt(time.group(1));
        if (time.group(5) != null && hour <= 12) {
            hour = hour % 12 + (time.group(5).equalsIgnoreCase("pm") ? 12 : 0);
        }
        int nanos = Integer.parseInt((requireNonNullElse(time.group(4), "") + "000000000").substring(0, 9));
        return LocalTime.of(
                hour, Integer.parseInt(time.group(2)), Integer.parseInt(requireNonNullElse(time.group(3), "0")), nanos);
    }

    private static @Nullable ZoneOffset offset(@Nullable String text) {
        if (text == null) {
            return null;
        }
        return Character.isLetter(text.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(text);
    }

    private static Map<String, Integer> monthNames() {
        Map<String, Integer> names = new HashMap<>(Map.of("sept", 9, "mär", 3, "mrz", 3));
        for (String language : List.of("en", "de", "fr", "es", "it", "nl", "pt")) {
            for (Month month : Month.values()) {
                for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
                    names.putIfAbsent(
                            Text.fold(month.getDisplayName(style, Locale.forLanguageTag(language))), month.getValue());
                }
            }
        }
        return Map.copyOf(names);
    }
}
