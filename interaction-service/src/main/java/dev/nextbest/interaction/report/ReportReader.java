package dev.nextbest.interaction.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.calendar.TenantCalendar;
import dev.nextbest.interaction.goal.GoalTotals;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Reads performance figures off the daily sums, so their cost follows the catalog and the days, not the outcomes. */
@Component
class ReportReader {
    private static final int DEFAULT_DAYS = 30;

    enum Grouping {
        OFFER("offer_id"),
        CREATIVE("creative_id"),
        CHANNEL("channel_id"),
        DAY("day::text"),
        /** Read by creative, and then summed by {@link VariantLabels}. */
        @JsonProperty("abTestVariant")
        AB_TEST_VARIANT("creative_id");

        private final String sql;

        Grouping(String sql) {
            this.sql = sql;
        }
    }

    /**
     * Rates are per impression.
     *
     * @param key the entity's id, the day or the variant; null for outcomes without one, and in the total
     */
    record ReportRow(
            @Nullable String key,
            @Nullable String name,
            long impressions,
            long clicks,
            long conversions,
            BigDecimal revenue,
            @Nullable Rate clickRate,
            @Nullable Rate conversionRate) {
        static ReportRow of(
                @Nullable String key,
                @Nullable String name,
                long impressions,
                long clicks,
                long conversions,
                BigDecimal revenue) {
            return new ReportRow(
                    key,
                    name,
                    impressions,
                    clicks,
                    conversions,
                    revenue,
                    Rate.of(clicks, impressions),
                    Rate.of(conversions, impressions));
        }

        ReportRow named(@Nullable String label) {
            return of(label, label, impressions, clicks, conversions, revenue);
        }

        ReportRow plus(ReportRow other) {
            return of(
                    key,
                    name,
                    impressions + other.impressions,
                    clicks + other.clicks,
                    conversions + other.conversions,
                    revenue.add(other.revenue));
        }
    }

    /**
     * @param from the first day, as {@code to} is the last
     * @param organic the goals' conversions that no offer is credited with, which are in no other figure; null in a report with a filter
     */
    record Report(
            Grouping groupBy,
            String from,
            String to,
            String timezone,
            ReportRow total,
            GoalTotals.@Nullable Conversions organic,
            List<ReportRow> data) {
        Report withData(List<ReportRow> rows) {
            return new Report(groupBy, from, to, timezone, total, organic, rows);
        }

        Report withOrganic(GoalTotals.Conversions all) {
            return new Report(groupBy, from, to, timezone, total, all, data);
        }
    }

    /** The days of a report, in the tenant's time zone. */
    record Days(LocalDate first, LocalDate last, ZoneId zone) {}

    private final GoalTotals goals;
    private final DatabaseClient database;
    private final CalendarStore calendars;
    private final Clock clock;

    ReportReader(GoalTotals goals, DatabaseClient database, CalendarStore calendars, Clock clock) {
        this.goals = goals;
        this.database = database;
        this.calendars = calendars;
        this.clock = clock;
    }

    Mono<Report> read(UUID tenantId, Grouping grouping, TimeRange range, UnaryOperator<Where> filter) {
        return days(tenantId, range).flatMap(days -> read(tenantId, grouping, days.first(), days.last(), filter));
    }

    Mono<Days> days(UUID tenantId, TimeRange range) {
        return calendars.current(tenantId).map(TenantCalendar::zone).map(zone -> {
            LocalDate last = range.lastDay(zone).orElse(LocalDate.ofInstant(clock.instant(), zone));
            return new Days(range.firstDay(zone).orElse(last.minusDays(DEFAULT_DAYS - 1)), last, zone);
        });
    }

    Mono<Report> withOrganic(UUID tenantId, Report report) {
        return goals.between(
                        tenantId,
                        LocalDate.parse(report.from()),
                        LocalDate.parse(report.to()),
                        ZoneId.of(report.timezone()))
                .map(byGoal -> report.withOrganic(byGoal.values().stream()
                        .reduce(GoalTotals.Split.NONE, GoalTotals.Split::plus)
                        .organic()));
    }

    Mono<Report> read(UUID tenantId, Grouping grouping, LocalDate first, LocalDate last, UnaryOperator<Where> filter) {
        Where where = filter.apply(Where.tenant(tenantId).and("day >= ?", first).and("day <= ?", last));
        return calendars
                .current(tenantId)
                .zipWhen(
                        calendar -> rows(tenantId, grouping, where),
                        (calendar, rows) -> new Report(
                                grouping,
                                first.toString(),
                                last.toString(),
                                calendar.zone().getId(),
                                total(rows),
                                null,
                                rows));
    }

    Mono<LocalDate> today(UUID tenantId) {
        return calendars.current(tenantId).map(calendar -> LocalDate.ofInstant(clock.instant(), calendar.zone()));
    }

    private Mono<List<ReportRow>> rows(UUID tenantId, Grouping grouping, Where where) {
        String sums = """
                select sums.*, (select entity ->> 'name' from catalog_replica where tenant_id = :owner and id = sums.key collate "default") as name
                from (
                    select nullif(%s, '') as key,
                        coalesce(sum(count) filter (where contact), 0)::bigint as impressions,
                        coalesce(sum(count) filter (where type = 'click'), 0)::bigint as clicks,
                        coalesce(sum(count) filter (where conversion), 0)::bigint as conversions,
                        coalesce(sum(value) filter (where conversion), 0) as revenue
                    from daily_outcome""".formatted(grouping.sql);
        String order = grouping == Grouping.DAY ? "key" : "impressions desc, key";
        return where.query(
                        database, sums, "group by " + grouping.sql.replace("::text", "") + ") sums order by " + order)
                .bind("owner", tenantId)
                .map(ReportReader::row)
                .all()
                .collectList();
    }

    private static ReportRow total(List<ReportRow> rows) {
        return rows.stream().reduce(ReportRow.of(null, null, 0, 0, 0, BigDecimal.ZERO), ReportRow::plus);
    }

    private static ReportRow row(Readable row) {
        return ReportRow.of(
                row.get("key", String.class),
                row.get("name", String.class),
                Rows.number(row, "impressions"),
                Rows.number(row, "clicks"),
                Rows.number(row, "conversions"),
                Rows.get(row, "revenue", BigDecimal.class));
    }
}
