package dev.nextbest.interaction.goal;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** The conversions of each goal, summed over time. The sums name nobody, so they outlive an erasure. */
@Component
public class GoalTotals {
    /** A reversal lowers the revenue, and is no conversion. */
    public record Conversions(long conversions, BigDecimal revenue) {
        public static final Conversions NONE = new Conversions(0, BigDecimal.ZERO);

        public Conversions plus(Conversions more) {
            return new Conversions(conversions + more.conversions, revenue.add(more.revenue));
        }
    }

    /** Of one goal. */
    public record Split(Conversions credited, Conversions organic) {
        public static final Split NONE = new Split(Conversions.NONE, Conversions.NONE);

        public Split plus(Split more) {
            return new Split(credited.plus(more.credited), organic.plus(more.organic));
        }
    }

    /** What one goal event adds to the sums. */
    public record Addend(Instant at, String goal, boolean credited, int count, BigDecimal value) {
        /** @param times -1 to take it back */
        public static Addend of(GoalEvent event, GoalMatch match, boolean credited, int times) {
            return new Addend(
                    event.occurredAt(),
                    match.goalId(),
                    credited,
                    OutcomeRecorded.isReversal(match.value()) ? 0 : times,
                    requireNonNullElse(match.value(), BigDecimal.ZERO).multiply(BigDecimal.valueOf(times)));
        }
    }

    private final DatabaseClient database;

    GoalTotals(DatabaseClient database) {
        this.database = database;
    }

    /** Call it holding {@link AdvisoryLock#GOALS}. */
    public static Query<Boolean> adding(UUID tenantId, List<Addend> addends) {
        return addends.isEmpty()
                ? Query.NOTHING
                : Query.of("""
        insert into goal_total as t
        select :tenant, date_bin('15 minutes', at, 'epoch'), goal, credited, sum(count), sum(value)
        from json_to_recordset(:addends::json) as a(at timestamptz, goal text, credited boolean, count integer, value numeric) group by 2, 3, 4
        on conflict (tenant_id, period, goal_id, credited) do update set count = t.count + excluded.count, value = t.value + excluded.value""").bind("tenant", tenantId).bind("addends", Json.write(addends));
    }

    /** By goal, from the start of the first day to the end of the last. */
    public Mono<Map<String, Split>> between(UUID tenantId, LocalDate first, LocalDate last, ZoneId zone) {
        return Where.tenant(tenantId)
                .and("period >= ?", first.atStartOfDay(zone).toInstant())
                .and("period < ?", last.plusDays(1).atStartOfDay(zone).toInstant())
                .query(
                        "select goal_id, credited, sum(count)::bigint as count, sum(value) as value from goal_total",
                        "group by 1, 2")
                .list(row -> {
                    Conversions sum =
                            new Conversions(Rows.number(row, "count"), Rows.get(row, "value", BigDecimal.class));
                    return Map.entry(
                            Rows.text(row, "goal_id"),
                            Rows.get(row, "credited", Boolean.class)
                                    ? new Split(sum, Conversions.NONE)
                                    : new Split(Conversions.NONE, sum));
                })
                .map(sums ->
                        sums.stream().collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Split::plus)))
                .on(database);
    }
}
