package dev.nextbest.interaction.goal.matching;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.interaction.goal.GoalEvent;
import dev.nextbest.interaction.goal.GoalMatch;
import dev.nextbest.interaction.history.HistoryRows;
import dev.nextbest.interaction.history.Interaction;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the impression that each goal event is credited to. */
final class ImpressionFinder {
    /** The first of an event's goals for which there is one, and that impression. */
    record Credit(
            GoalMatch match,
            Interaction.Shown shown,
            @Nullable String interactionId) {}

    /** @param reversed the amount that a reversal takes back */
    private record Probe(
            UUID event,
            int place,
            String customer,
            Instant since,
            Instant until,
            @Nullable List<UUID> offers,
            @Nullable BigDecimal reversed) {}

    /** Of the offers of one decision, the best ranked is taken. */
    private static final String LATEST = """
        select distinct on (event) event, place, found.*
        from json_to_recordset(:probes::json) as p(event uuid, place integer, customer text, since timestamptz, until timestamptz, offers uuid[]), lateral (
            select shown.* from unnest(keys_of(:tenant, customer)) as key, lateral (
                select customer_id, occurred_at, received_at, offer_id, creative_id, channel_id, placement_id, rank, interaction_id, contact from interaction
                where tenant_id = :tenant and customer_id = key and occurred_at between since and until offset 0) shown
            where contact and (offers is null or offer_id = any(offers))
                and (customer_id not like ' %' or owner_of(:tenant, customer_id, received_at) = customer)
            order by occurred_at desc, rank, offer_id limit 1) found
        order by event, place""";

    /** The conversion before a reversal: one of just its amount, or else the latest. An organic one has no offer. */
    private static final String REVERSED = """
        select distinct on (event) event, place, found.*
        from json_to_recordset(:probes::json) as p(event uuid, place integer, customer text, until timestamptz, offers uuid[], reversed numeric), lateral (
            select * from (
                select occurred_at, value::numeric as amount, offer_id, creative_id, channel_id, placement_id, rank, interaction_id
                from unnest(keys_of(:tenant, customer)) as key, lateral (
                    select * from interaction where tenant_id = :tenant and customer_id = key and occurred_at <= until offset 0) own
                where conversion and (offers is null or offer_id = any(offers)) and owner_of(:tenant, customer_id, received_at) = customer
                union all
                select occurred_at, (matches::json -> 'matches' -> 0 ->> 'value')::numeric, null, null, null, null, null, null
                from goal_event where tenant_id = :tenant and customer_id = customer and occurred_at <= until and status = 'organic') earlier
            where amount > 0 order by amount = reversed desc, occurred_at desc limit 1) found
        where reversed is not null order by event, place""";

    private ImpressionFinder() {}

    /** By event. It has no entry for an event without one. A reversal follows the conversion that it takes back, if there is one. */
    static Map<UUID, Credit> find(JdbcTransaction transaction, UUID tenantId, List<GoalEvent> events) {
        Map<String, List<UUID>> offers = transaction.run(offersNamed(tenantId, events));
        Map<UUID, GoalEvent> byId = events.stream().collect(Collectors.toMap(GoalEvent::eventId, Function.identity()));
        String probes = Json.write(
                events.stream().flatMap(event -> probes(event, offers)).toList());
        Map<UUID, Optional<Credit>> found = new HashMap<>();
        for (String sql : events.stream().anyMatch(GoalEvent::reverses) ? List.of(LATEST, REVERSED) : List.of(LATEST)) {
            found.putAll(transaction.run(Query.of(sql)
                    .bind("tenant", tenantId)
                    .bind("probes", probes)
                    .entries(row -> Map.entry(Rows.uuid(row, "event"), credit(row, byId)))));
        }
        return found.entrySet().stream()
                .filter(event -> event.getValue().isPresent())
                .collect(Collectors.toMap(
                        Map.Entry::getKey, event -> event.getValue().orElseThrow()));
    }

    private static Optional<Credit> credit(Readable row, Map<UUID, GoalEvent> events) {
        GoalMatch match = requireNonNull(events.get(Rows.uuid(row, "event")))
                .matches()
                .get(Rows.get(row, "place", Integer.class));
        return Optional.ofNullable(row.get("offer_id", UUID.class))
                .map(offer -> new Credit(match, HistoryRows.shown(row), row.get("interaction_id", String.class)));
    }

    private static Stream<Probe> probes(GoalEvent event, Map<String, List<UUID>> byName) {
        return IntStream.range(0, event.matches().size()).mapToObj(place -> {
            GoalMatch match = event.matches().get(place);
            List<UUID> offers = match.offers() == null
                    ? null
                    : match.offers().stream()
                            .flatMap(named -> Stream.concat(
                                    Ids.parse(named).stream(), byName.getOrDefault(named, List.of()).stream()))
                            .toList();
            return new Probe(
                    event.eventId(),
                    place,
                    event.customerKey(),
                    event.occurredAt().minusSeconds(match.windowSeconds()),
                    event.occurredAt(),
                    offers,
                    match.value() != null && match.value().signum() < 0
                            ? match.value().negate()
                            : null);
        });
    }

    /** A deleted offer and a live one may have the same name. */
    private static Query<Map<String, List<UUID>>> offersNamed(UUID tenantId, List<GoalEvent> events) {
        String[] names = events.stream()
                .flatMap(event -> event.matches().stream())
                .flatMap(match -> requireNonNullElse(match.offers(), List.<String>of()).stream())
                .filter(named -> Ids.parse(named).isEmpty())
                .distinct()
                .toArray(String[]::new);
        return names.length == 0
                ? Query.answered(Map.of())
                : Where.tenant(tenantId)
                        .and("type = 'offer' and entity ->> 'name' = any(?)", names)
                        .query("select entity ->> 'name' as name, id::uuid from catalog_replica", "")
                        .list(row -> Map.entry(Rows.text(row, "name"), Rows.uuid(row, "id")))
                        .map(found -> found.stream()
                                .collect(Collectors.groupingBy(
                                        Map.Entry::getKey,
                                        Collectors.mapping(Map.Entry::getValue, Collectors.toList()))));
    }
}
