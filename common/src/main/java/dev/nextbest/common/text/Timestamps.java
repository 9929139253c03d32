package dev.nextbest.common.text;

import java.time.Clock;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The API's spelling of a moment in time: ISO 8601, to the millisecond. */
public final class Timestamps {
    private static final DateTimeFormatter WRITTEN =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);
    private static final Pattern READ = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d)(?:[Tt ](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?([Zz]|[+-]\\d\\d(?::?\\d\\d)?)?)?");
    private static final Pattern DATE_DIGITS = Pattern.compile("(?:19|20)\\d{6}");
    private static final String SHAPE = "0000-00-00T00:00:00.000Z";
    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999Z");

    private Timestamps() {}

    public static Instant now(Clock clock) {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }

    public static String format(Instant instant) {
        if (instant.isBefore(EARLIEST) || instant.isAfter(LATEST)) {
            return WRITTEN.format(instant);
        }
        // By hand, because several are written for each request and the formatter takes ten times as long.
        LocalDateTime time = LocalDateTime.ofEpochSecond(instant.getEpochSecond(), instant.getNano(), ZoneOffset.UTC);
        int[] parts = {
            time.getYear(),
            time.getMonthValue(),
            time.getDayOfMonth(),
            time.getHour(),
            time.getMinute(),
            time.getSecond(),
            time.getNano() / 1_000_000
        };
        char[] text = SHAPE.toCharArray();
        for (int at = text.length - 1, part = parts.length; at >= 0; at--) {
            if (text[at] == '0') {
                text[at] = (char) ('0' + parts[part] % 10);
                parts[part] /= 10;
            } else {
                part--;
            }
        }
        return new String(text);
    }

    /** Null unless the text is exactly as {@link #format} writes it. */
    private static @Nullable Instant readOwn(String text) {
        if (text.length() != SHAPE.length()) {
            return null;
        }
        int[] parts = new int[7];
        for (int at = 0, part = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            if (SHAPE.charAt(at) == '0' && c >= '0' && c <= '9') {
                parts[part] = parts[part] * 10 + (c - '0');
            } else if (SHAPE.charAt(at) == c) {
                part++;
            } else {
                return null;
            }
        }
        return LocalDateTime.of(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], parts[6] * 1_000_000)
                .toInstant(ZoneOffset.UTC);
    }

    /** Reads a date, or a date and time. One without an offset is in {@code zone}. */
    public static Optional<Instant> parse(String text, ZoneId zone) {
        try {
            Instant own = readOwn(text);
            return own == null ? readAny(text, zone) : storable(own);
        } catch (DateTimeException impossibleDate) {
            return Optional.empty();
        }
    }

    private static Optional<Instant> readAny(String text, ZoneId zone) {
        Matcher parts = READ.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        LocalTime time = parts.group(2) == null ? LocalTime.MIDNIGHT : LocalTime.parse(parts.group(2));
        ZoneId offset =
                parts.group(3) == null ? zone : ZoneOffset.of(parts.group(3).toUpperCase(Locale.ROOT));
        return storable(
                LocalDate.parse(parts.group(1)).atTime(time).atZone(offset).toInstant());
    }

    /** As {@link #parse}, but a bare date means its last millisecond, as the end of a range does. */
    public static Optional<Instant> parseEnd(String text, ZoneId zone) {
        boolean dateOnly = text.length() == "yyyy-mm-dd".length();
        return parse(dateOnly ? text + "T23:59:59.999" : text, zone);
    }

    /** A date written as one number, such as 20260131. */
    public static Optional<LocalDate> dateOfDigits(String text) {
        try {
            return DATE_DIGITS.matcher(text).matches()
                    ? Optional.of(LocalDate.parse(text, DateTimeFormatter.BASIC_ISO_DATE))
                    : Optional.empty();
        } catch (DateTimeException impossibleDate) {
            return Optional.empty();
        }
    }

    public static Optional<Instant> ofEpochMillis(long millis) {
        return storable(Instant.ofEpochMilli(millis));
    }

    private static Optional<Instant> storable(Instant instant) {
        return Optional.of(instant.truncatedTo(ChronoUnit.MILLIS))
                .filter(millis -> !millis.isBefore(EARLIEST) && !millis.isAfter(LATEST));
    }
}
