package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The two ends of a range in a query string. Both are inclusive and optional, and a bare date is its whole day. */
public record TimeRange(@Nullable Instant from, @Nullable Instant to) {
    public static TimeRange of(@Nullable String from, @Nullable String to, ZoneId zone) {
        return named("from", from, "to", to, zone);
    }

    public static TimeRange named(
            String fromName, @Nullable String from, String toName, @Nullable String to, ZoneId zone) {
        Instant start = read(fromName, from, text -> Timestamps.parse(text, zone));
        Instant end = read(toName, to, text -> Timestamps.parseEnd(text, zone));
        if (start != null && end != null && end.isBefore(start)) {
            throw ApiException.badRequest("%s is before %s.".formatted(toName, fromName));
        }
        return new TimeRange(start, end);
    }

    public Optional<LocalDate> firstDay(ZoneId zone) {
        return Optional.ofNullable(from).map(moment -> LocalDate.ofInstant(moment, zone));
    }

    public Optional<LocalDate> lastDay(ZoneId zone) {
        return Optional.ofNullable(to).map(moment -> LocalDate.ofInstant(moment, zone));
    }

    private static @Nullable Instant read(
            String name, @Nullable String text, Function<String, Optional<Instant>> parser) {
        if (text == null) {
            return null;
        }
        // An offset's unescaped "+" arrives as a space.
        return parser.apply(text.replaceFirst("(?<=:\\d\\d|\\.\\d{1,9}) (?=\\d\\d:?\\d\\d$)", "+"))
                .orElseThrow(() -> ApiException.badRequest(
                        "%s must be an ISO 8601 date or timestamp, not %s.".formatted(name, Text.quote(text))));
    }
}
