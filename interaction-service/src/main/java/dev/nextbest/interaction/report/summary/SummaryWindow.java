package dev.nextbest.interaction.report.summary;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Period;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;

/** The calendar periods of a summary. Each starts at midnight in the tenant's time zone. */
public enum SummaryWindow {
    @JsonProperty("1d")
    DAY("d.day", Period.ofDays(1)),
    /** From Monday. */
    @JsonProperty("7d")
    WEEK("date_trunc('week', d.day::timestamp)::date", Period.ofWeeks(1)),
    /** From every second Monday, counted from 5 January 1970. */
    @JsonProperty("14d")
    FORTNIGHT("d.day - (d.day - date '1970-01-05') % 14", Period.ofWeeks(2)),
    @JsonProperty("30d")
    MONTH("date_trunc('month', d.day::timestamp)::date", Period.ofMonths(1)),
    @JsonProperty("90d")
    QUARTER("date_trunc('quarter', d.day::timestamp)::date", Period.ofMonths(3));

    private static final LocalDate FIRST_MONDAY = LocalDate.of(1970, 1, 5);

    /** {@link #start} in SQL. */
    final String sql;

    private final Period length;

    SummaryWindow(String sql, Period length) {
        this.sql = sql;
        this.length = length;
    }

    LocalDate start(LocalDate day) {
        return switch (this) {
            case DAY -> day;
            case WEEK -> day.with(DayOfWeek.MONDAY);
            case FORTNIGHT -> day.minusDays(Math.floorMod(ChronoUnit.DAYS.between(FIRST_MONDAY, day), 14));
            case MONTH -> day.withDayOfMonth(1);
            case QUARTER -> day.with(IsoFields.DAY_OF_QUARTER, 1);
        };
    }

    /** The first day after the period that holds this day. */
    LocalDate end(LocalDate day) {
        return start(day).plus(length);
    }
}
