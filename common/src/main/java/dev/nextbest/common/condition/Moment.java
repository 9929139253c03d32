package dev.nextbest.common.condition;

import dev.nextbest.common.text.EpochUnit;
import dev.nextbest.common.text.Timestamps;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.MonthDay;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Optional;

/**
 * A date or a point in time.
 *
 * @param wholeDay whether only the date was given, so that it stands for all of that day
 */
record Moment(ZonedDateTime time, boolean wholeDay) implements Comparable<Moment> {
    private static final int DATE_LENGTH = "yyyy-mm-dd".length();

    /** A placeholder such as 0001-01-01 lies outside the calendar in some zones, and is then read as UTC. */
    static Optional<Moment> parse(String text, ZoneId zone) {
        if (text.length() < DATE_LENGTH || text.charAt(4) != '-') {
            return Optional.empty();
        }
        return Timestamps.parse(text, zone)
                .or(() -> Timestamps.parse(text, ZoneOffset.UTC))
                .map(instant -> new Moment(instant.atZone(zone), text.length() == DATE_LENGTH));
    }

    /** A date in the form 20260131, or a count of seconds or smaller units since 1970. */
    static Optional<Moment> ofNumber(BigDecimal number, ZoneId zone) {
        return Timestamps.dateOfDigits(number.toPlainString())
                .map(date -> new Moment(date.atStartOfDay(zone), true))
                .or(() -> EpochUnit.guess(number).map(instant -> new Moment(instant.atZone(zone), false)));
    }

    LocalDate day() {
        return time.toLocalDate();
    }

    /** In a year without 29 February, that date's anniversary is the 28th. */
    boolean hasAnniversaryOn(Moment other) {
        return MonthDay.from(time).atYear(other.time.getYear()).equals(other.day());
    }

    /** Against a whole day, a point in time counts as its day. */
    @Override
    public int compareTo(Moment other) {
        return wholeDay || other.wholeDay
                ? day().compareTo(other.day())
                : time.toInstant().compareTo(other.time.toInstant());
    }

    @Override
    public String toString() {
        return wholeDay ? day().toString() : Timestamps.format(time.toInstant());
    }
}
