package dev.nextbest.interaction.history;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.Page;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stores and reads interactions. */
@Component
public class History {
    /** Each row may repeat a large context, so a batch is sent in slices to bound a statement's size. */
    private static final int SLICE = 1000;

    private static final String NO_CREATIVE = new UUID(0, 0).toString();
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,14})_(.{36})");

    private record Count(UUID tenant, String type, String offer, String creative) {}

    private final DatabaseClient database;

    History(DatabaseClient database) {
        this.database = database;
    }

    /**
     * Stores the outcomes whose idempotency key is new, and returns their ids. Of two with the same key the earlier in
     * the list wins. Keys are taken in sorted order, so that two replicas with overlapping batches cannot deadlock.
     */
    public Mono<Set<UUID>> appendNew(List<Interaction> outcomes) {
        return database.sql("""
                        insert into outcome_key
                        select tenant, key, at::timestamptz, id from unnest(:tenants, :keys, :times, :ids) with ordinality as k(tenant, key, at, id, n)
                        order by tenant, key collate "C", n
                        on conflict do nothing
                        returning id""")
                .bind("tenants", outcomes.stream().map(Interaction::tenantId).toArray(UUID[]::new))
                .bind("keys", outcomes.stream().map(Interaction::idempotencyKey).toArray(String[]::new))
                .bind(
                        "times",
                        outcomes.stream()
                                .map(outcome -> Timestamps.format(outcome.timestamp()))
                                .toArray(String[]::new))
                .bind("ids", outcomes.stream().map(Interaction::id).toArray(UUID[]::new))
                .map(row -> Rows.uuid(row, "id"))
                .all()
                .collect(Collectors.toSet())
                .delayUntil(added -> append(outcomes.stream()
                        .filter(outcome -> added.contains(outcome.id()))
                        .toList()));
    }

    public Mono<Interaction> byIdempotencyKey(UUID tenantId, String key) {
        return Where.tenant(tenantId)
                .and("key = ?", key)
                .query(database, "select occurred_at, id from outcome_key", "")
                .map(row -> Where.tenant(tenantId)
                        .and("occurred_at = ?", Rows.instant(row, "occurred_at"))
                        .and("id = ?", Rows.uuid(row, "id")))
                .one()
                .flatMap(where -> select(where, "").singleOrEmpty());
    }

    public Mono<Interaction> byId(UUID tenantId, String customerId, UUID id) {
        return select(ofCustomer(tenantId, customerId).and("id = ?", id), "").next();
    }

    /** Contacts and positive outcomes, newest first. */
    public Flux<Interaction> touches(UUID tenantId, String customerId, Instant from, Instant to, int limit) {
        Where where =
                ofCustomer(tenantId, customerId).and("occurred_at >= ?", from).and("occurred_at <= ?", to);
        return select(
                where,
                "and (contact or classification = 'positive') order by occurred_at desc, id desc limit " + limit);
    }

    /** Call it inside a transaction, with rows that are not there yet. */
    Mono<Void> append(List<Interaction> rows) {
        return rows.isEmpty()
                ? Mono.empty()
                : Flux.fromIterable(rows)
                        .buffer(SLICE)
                        .concatMap(slice -> HistoryRows.write(slice).send(database))
                        .then(count(rows));
    }

    Mono<Page<Interaction>> page(HistoryFilter filter, int limit, @Nullable String cursor) {
        Mono<Long> total = filter.customerId() != null
                ? filter.rows().count(database, "interaction")
                : filter.counts()
                        .query(database, "select coalesce(sum(count), 0)::bigint as total from history_count", "")
                        .map(row -> Rows.number(row, "total"))
                        .one();
        return after(filter, cursor, limit + 1)
                .zipWhen(rows -> total, (rows, count) -> Page.of(rows, limit, count, History::cursorOf));
    }

    /** All matching rows, newest first, without holding a connection between the pages. */
    Flux<List<Interaction>> pages(HistoryFilter filter) {
        return after(filter, null, SLICE)
                .expand(rows ->
                        rows.size() < SLICE ? Mono.empty() : after(filter, cursorOf(rows.get(SLICE - 1)), SLICE));
    }

    private Mono<List<Interaction>> after(HistoryFilter filter, @Nullable String cursor, int limit) {
        Where where = filter.rows();
        if (cursor != null && !cursor.isEmpty()) {
            Matcher parts = CURSOR.matcher(cursor);
            UUID id = Optional.of(parts)
                    .filter(Matcher::matches)
                    .flatMap(found -> Ids.parse(found.group(2)))
                    .orElseThrow(Page::unknownCursor);
            Instant at = Instant.ofEpochMilli(Long.parseLong(parts.group(1)));
            // The plain comparison is what lets PostgreSQL skip the newer partitions.
            where.and("occurred_at <= ?", at).before("occurred_at, id", at, id);
        }
        return select(where, "order by occurred_at desc, id desc limit " + limit)
                .collectList();
    }

    private Mono<Void> count(List<Interaction> rows) {
        Map<Count, Long> counts = rows.stream()
                .collect(Collectors.groupingBy(
                        row -> new Count(
                                row.tenantId(),
                                row.interactionType(),
                                row.shown().offerId(),
                                creativeOf(row)),
                        Collectors.counting()));
        return database.sql("""
                        insert into history_count as h
                        select tenant, type collate "C", offer::uuid, creative::uuid, count
                from unnest(:tenants, :types, :offers, :creatives, :counts) as c(tenant, type, offer, creative, count)
                        order by 1, 2, 3, 4
                        on conflict (tenant_id, type, offer_id, creative_id) do update set count = h.count + excluded.count""")
                .bind("tenants", counts.keySet().stream().map(Count::tenant).toArray(UUID[]::new))
                .bind("types", counts.keySet().stream().map(Count::type).toArray(String[]::new))
                .bind("offers", counts.keySet().stream().map(Count::offer).toArray(String[]::new))
                .bind("creatives", counts.keySet().stream().map(Count::creative).toArray(String[]::new))
                .bind("counts", counts.values().toArray(Long[]::new))
                .then();
    }

    private Flux<Interaction> select(Where where, String rest) {
        return where.query(database, "select * from interaction", rest)
                .map(HistoryRows::read)
                .all();
    }

    private static Where ofCustomer(UUID tenantId, String customerId) {
        return Where.tenant(tenantId).and("customer_id = ?", customerId);
    }

    private static String creativeOf(Interaction row) {
        return requireNonNullElse(row.shown().creativeId(), NO_CREATIVE);
    }

    private static String cursorOf(Interaction row) {
        return row.timestamp().toEpochMilli() + "_" + row.id();
    }
}
