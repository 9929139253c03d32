package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.condition.Value;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The filter {@code date}. It reads what a condition reads as a date, and gives back anything else unchanged. */
final class DateFilters {
    private static final String DEFAULT_FORMAT = "%A, %B %-e, %Y at %-l:%M %P %z";
    private static final int LONGEST_DATE = 64;
    private static final double LAST_SECOND = 253_402_300_799d;
    private static final DateTimeFormatter IN_WORDS = DateTimeFormatter.ofPattern("[MMMM][MMM] d, uuuu", Locale.US);

    /** Parsing and formatting a date take about as long as this many other steps. */
    private static final int STEPS = 50;

    private DateFilters() {}

    static List<LiquidFilter> all() {
        return List.of(new LiquidFilter("date", 0, 2, DateFilters::format));
    }

    private static @Nullable Object format(FilterCall call) {
        call.state().budget().steps(STEPS);
        Optional<ZonedDateTime> time = time(call);
        if (time.isEmpty()) {
            return call.input();
        }
        ZonedDateTime local = call.argument(1) == null ? time.get() : time.get().withZoneSameInstant(zone(call));
        return Strftime.format(
                call.textAt(0, DEFAULT_FORMAT), local, call.state().budget());
    }

    private static Optional<ZonedDateTime> time(FilterCall call) {
        ZonedDateTime now = call.state().facts().now();
        String text = call.text().strip();
        if (text.equals("now") || text.equals("today")) {
            return Optional.of(now);
        }
        if (text.isEmpty() || text.length() > LONGEST_DATE) {
            return Optional.empty();
        }
        Value value = Value.ofText(text);
        return value.asTime(now)
                .or(() -> value.asNumber().flatMap(seconds -> ofSeconds(seconds, now.getZone())))
                .or(() -> inWords(text, now.getZone()));
    }

    private static Optional<ZonedDateTime> ofSeconds(BigDecimal seconds, ZoneId zone) {
        return Math.abs(seconds.doubleValue()) > LAST_SECOND
                ? Optional.empty()
                : Optional.of(Instant.ofEpochSecond(seconds.longValue()).atZone(zone));
    }

    private static Optional<ZonedDateTime> inWords(String text, ZoneId zone) {
        try {
            return Optional.of(LocalDate.parse(text, IN_WORDS).atStartOfDay(zone));
        } catch (DateTimeException noDate) {
            return Optional.empty();
        }
    }

    /** A name, or the minutes behind UTC as JavaScript counts them. */
    private static ZoneId zone(FilterCall call) {
        try {
            return call.argument(1) instanceof BigDecimal minutes
                    ? ZoneOffset.ofTotalSeconds((int) (minutes.doubleValue() * -60))
                    : ZoneId.of(call.textAt(1, ""));
        } catch (DateTimeException unknown) {
            throw new LiquidException("The time zone of the filter date is not one such as Europe/Oslo.");
        }
    }
}
