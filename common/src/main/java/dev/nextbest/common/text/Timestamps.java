package dev.nextbest.common.text;

import java.time.Clock;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The API's spelling of a moment in time: ISO 8601, to the millisecond. */
public final class Timestamps {
    private static final DateTimeFormatter WRITTEN =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);
    private static final Pattern READ = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d)(?:[Tt ](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?([Zz]|[+-]\\d\\d(?::?\\d\\d)?)?)?");
    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999Z");

    private Timestamps() {}

    public static Instant now(Clock clock) {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }

    public static String format(Instant instant) {
        return WRITTEN.format(instant);
    }

    /** Reads a date, or a date and time. One without an offset is in {@code zone}. */
    public static Optional<Instant> parse(String text, ZoneId zone) {
        Matcher parts = READ.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        try {
            LocalTime time = parts.group(2) == null ? LocalTime.MIDNIGHT : LocalTime.parse(parts.group(2));
            ZoneId offset =
                    parts.group(3) == null ? zone : ZoneOffset.of(parts.group(3).toUpperCase(Locale.ROOT));
            return storable(
                    LocalDate.parse(parts.group(1)).atTime(time).atZone(offset).toInstant());
        } catch (DateTimeException impossibleDate) {
            return Optional.empty();
        }
    }

    /** As {@link #parse}, but a bare date means its last millisecond, as the end of a range does. */
    public static Optional<Instant> parseEnd(String text, ZoneId zone) {
        boolean dateOnly = text.length() == "yyyy-mm-dd".length();
        return parse(dateOnly ? text + "T23:59:59.999" : text, zone);
    }

    public static Optional<Instant> ofEpochMillis(long millis) {
        return storable(Instant.ofEpochMilli(millis));
    }

    private static Optional<Instant> storable(Instant instant) {
        return Optional.of(instant.truncatedTo(ChronoUnit.MILLIS))
                .filter(millis -> !millis.isBefore(EARLIEST) && !millis.isAfter(LATEST));
    }
}
