package dev.nextbest.files.value;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A date as it was written, with its time of day and offset if it had them. */
public record ParsedDateTime(
        LocalDate date, @Nullable LocalTime time, @Nullable ZoneOffset offset) {
    /** Spreadsheets and databases often write a plain date with a time of midnight. */
    public boolean isDateOnly() {
        return time == null || (offset == null && time.equals(LocalTime.MIDNIGHT));
    }

    public Instant in(ZoneId zone) {
        return date.atTime(requireNonNullElse(time, LocalTime.MIDNIGHT))
                .atZone(offset == null ? zone : offset)
                .toInstant();
    }

    /** The day, if it is the start of one as written or in this zone. */
    public Optional<LocalDate> asDay(ZoneId zone) {
        ZonedDateTime local = in(zone).atZone(zone);
        if (time == null || time.equals(LocalTime.MIDNIGHT)) {
            return Optional.of(date);
        }
        return Optional.of(local.toLocalDate())
                .filter(day -> day.atStartOfDay(zone).equals(local));
    }

    static ParsedDateTime inUtc(Instant instant) {
        return new ParsedDateTime(
                LocalDate.ofInstant(instant, ZoneOffset.UTC),
                LocalTime.ofInstant(instant, ZoneOffset.UTC),
                ZoneOffset.UTC);
    }
}
