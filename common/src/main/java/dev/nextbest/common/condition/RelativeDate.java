package dev.nextbest.common.condition;

import static java.util.Objects.requireNonNull;

import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A value such as {@code today-30d} or {@code now+2h}. */
record RelativeDate(boolean fromToday, List<Offset> offsets) {
    private static final String OFFSET = " ?([+-]) ?(\\d{1,6})([mhdwMy])";
    private static final Pattern ONE_OFFSET = Pattern.compile(OFFSET);
    private static final Pattern WHOLE = Pattern.compile("(?<start>(?i:today|now))(?:" + OFFSET + "){0,4}");

    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "m",
            ChronoUnit.MINUTES,
            "h",
            ChronoUnit.HOURS,
            "d",
            ChronoUnit.DAYS,
            "w",
            ChronoUnit.WEEKS,
            "M",
            ChronoUnit.MONTHS,
            "y",
            ChronoUnit.YEARS);

    record Offset(long amount, ChronoUnit unit) {}

    static Optional<RelativeDate> parse(String text) {
        Matcher whole = WHOLE.matcher(text);
        if (!whole.matches()) {
            return Optional.empty();
        }
        List<Offset> offsets = ONE_OFFSET
                .matcher(text)
                .results()
                .map(part -> new Offset(
                        Long.parseLong(part.group(1) + part.group(2)), requireNonNull(UNITS.get(part.group(3)))))
                .toList();
        return Optional.of(new RelativeDate(whole.group("start").equalsIgnoreCase("today"), offsets));
    }

    /** Days and longer units follow the calendar, across changes of the clock. Hours and minutes are elapsed time. */
    Moment at(ZonedDateTime now) {
        ZonedDateTime time = fromToday ? now.toLocalDate().atStartOfDay(now.getZone()) : now;
        boolean wholeDay = fromToday;
        for (Offset offset : offsets) {
            time = time.plus(offset.amount(), offset.unit());
            wholeDay &= offset.unit().isDateBased();
        }
        return new Moment(time, wholeDay);
    }
}
