package dev.nextbest.interaction.rollup;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Where;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.outcometype.Classification;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Outcomes summed by day, offer, creative, channel, placement, direction and type. Every summary and report is a
 * grouping of these sums, so a new definition has all history at once, and there is no backfill to race with traffic.
 */
@Component
public class DailyRollup {
    static final String CONSUMER = "interaction-rollup";

    private record Sum(long count, BigDecimal value, Instant at) {

        Sum plus(Sum more) {
            return new Sum(count + more.count, value.add(more.value), at.isAfter(more.at) ? at : more.at);
        }
    }

    private record Summed(
            @JsonUnwrapped Row row, @JsonUnwrapped Sum sum) {
        /**
         * A reversal's value goes to the conversions, without counting as one. It is counted only if it has a type of its own,
         * such as a refund. {@link #rebuild} does the same.
         */
        static Stream<Summed> of(Interaction outcome, ZoneId zone) {
            BigDecimal value = requireNonNullElse(outcome.conversionValue(), BigDecimal.ZERO);
            Instant at = outcome.timestamp();
            if (!outcome.reverses()) {
                return Stream.of(new Summed(Row.of(outcome, zone, outcome.conversion()), new Sum(1, value, at)));
            }
            Summed revenue = new Summed(Row.of(outcome, zone, true), new Sum(0, value, at));
            return outcome.classification() == Classification.POSITIVE
                    ? Stream.of(revenue)
                    : Stream.of(revenue, new Summed(Row.of(outcome, zone, false), new Sum(1, BigDecimal.ZERO, at)));
        }
    }

    private record Row(
            String day,
            String offer,
            String creative,
            String channel,
            String placement,
            Interaction.Direction direction,
            String type,
            boolean contact,
            boolean conversion) {
        static Row of(Interaction outcome, ZoneId zone, boolean conversion) {
            Interaction.Shown shown = outcome.shown();
            return new Row(
                    LocalDate.ofInstant(outcome.timestamp(), zone).toString(),
                    shown.offerId(),
                    requireNonNullElse(shown.creativeId(), ""),
                    requireNonNullElse(shown.channelId(), ""),
                    requireNonNullElse(shown.placementId(), ""),
                    outcome.direction(),
                    outcome.interactionType(),
                    outcome.contact(),
                    conversion);
        }
    }

    private final DatabaseClient database;
    private final CalendarStore calendars;
    private final Clock clock;

    DailyRollup(DatabaseClient database, CalendarStore calendars, Clock clock) {
        this.database = database;
        this.calendars = calendars;
        this.clock = clock;
    }

    /** Call it inside a transaction. Tenants are locked in sorted order, so that two consumers cannot deadlock. */
    public Mono<Void> add(List<Interaction> outcomes) {
        Map<UUID, List<Interaction>> byTenant = outcomes.stream()
                .collect(Collectors.groupingBy(Interaction::tenantId, TreeMap::new, Collectors.toList()));
        return Flux.fromIterable(byTenant.entrySet())
                .concatMap(tenant -> calendars
                        .lock(tenant.getKey())
                        .flatMap(calendar -> add(tenant.getKey(), tenant.getValue(), calendar.zone())))
                .then();
    }

    /** Keeps a copy of the sums as they are now, for a definition that stops. */
    public Mono<Void> freeze(UUID tenantId, String definitionId) {
        return database.sql("""
                        with earlier as (delete from frozen_outcome where tenant_id = :tenant and definition_id = :definition)
                        insert into frozen_outcome select :definition, * from daily_outcome where tenant_id = :tenant""")
                .bind("tenant", tenantId)
                .bind("definition", definitionId)
                .then();
    }

    /**
     * Sums the history anew for another time zone. Call it holding the calendar's lock. A reported outcome is left out
     * while its event is still on the way, which the inbox tells, because the consumer is going to add it.
     */
    Mono<Void> rebuild(UUID tenantId, ZoneId zone) {
        LocalDate first = LocalDate.ofInstant(Interaction.EARLIEST, zone);
        Instant[] dayStarts = first.datesUntil(
                        LocalDate.ofInstant(clock.instant(), zone).plusDays(3))
                .map(day -> day.atStartOfDay(zone).toInstant())
                .toArray(Instant[]::new);
        Mono<Void> recount = database.sql("""
                        insert into daily_outcome
                        select tenant_id, :first::date + width_bucket(occurred_at, :starts::timestamptz[]) - 1, offer_id::text,
                    coalesce(creative_id::text, ''), coalesce(channel_id::text, ''), coalesce(placement_id::text, ''),
                    direction, type, contact, part.conversion, sum(part.count), coalesce(sum(part.value), 0), max(occurred_at)
                        from interaction, lateral (
                            select conversion, 1, value::numeric where value is null or value not like '-%'
                            union all select true, 0, value::numeric where value like '-%'
                            union all select false, 1, 0 where value like '-%' and classification <> 'positive')
                            as part(conversion, count, value)
                where tenant_id = :tenant and type <> 'recommendation'
                    and (idempotency_key is null or received_at < :expired or was_handled(:consumer, id))
                        group by 1, 2, 3, 4, 5, 6, 7, 8, 9, 10""")
                .bind("tenant", tenantId)
                .bind("first", first)
                .bind("starts", dayStarts)
                .bind("expired", clock.instant().minus(Topic.RETENTION))
                .bind("consumer", CONSUMER)
                .then();
        return Where.tenant(tenantId)
                .query(database, "delete from daily_outcome", "")
                .then()
                .then(recount);
    }

    private Mono<Void> add(UUID tenantId, List<Interaction> outcomes, ZoneId zone) {
        return database.sql("""
                        insert into daily_outcome as d
                        select :tenant, * from json_to_recordset(:rows::json) as r(day date, offer text, creative text, channel text, placement text,
                    direction text, type text, contact boolean, conversion boolean, count bigint, value numeric, at timestamptz)
                        on conflict on constraint daily_outcome_pkey do update
                        set count = d.count + excluded.count, value = d.value + excluded.value, last_at = greatest(d.last_at, excluded.last_at)""")
                .bind("tenant", tenantId)
                .bind(
                        "rows",
                        Json.write(outcomes.stream()
                                .flatMap(outcome -> Summed.of(outcome, zone))
                                .collect(Collectors.toMap(Summed::row, Summed::sum, Sum::plus))
                                .entrySet()
                                .stream()
                                .map(sum -> new Summed(sum.getKey(), sum.getValue()))
                                .toList()))
                .then();
    }
}
