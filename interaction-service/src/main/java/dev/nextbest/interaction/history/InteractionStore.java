package dev.nextbest.interaction.history;

import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stores and reads interactions. */
@Component
public class InteractionStore {

    private static final int SLICE = 1000;

    private final DatabaseClient database;

    InteractionStore(DatabaseClient database) {
        this.database = database;
    }

    /**
     * Stores the outcomes whose idempotency key is new, and returns their ids. Of two with the same key the earlier in
     * the list wins. Keys are taken in sorted order, so that two replicas with overlapping batches cannot deadlock.
     */
    public static Set<UUID> appendNew(JdbcTransaction transaction, List<Interaction> outcomes) {
        Set<UUID> added = transaction.run(Query.of("""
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
                .list(row -> Rows.uuid(row, "id"))
                .map(Set::copyOf));
        for (HistoryBatch batch : HistoryBatch.split(outcomes.stream()
                .filter(outcome -> added.contains(outcome.id()))
                .toList())) {
            transaction.copy(batch.rows());
            transaction.runLast(batch.digest());
        }
        return added;
    }

    /** Those of the idempotency keys that an outcome has. */
    public static Query<Set<String>> keysInUse(UUID tenantId, Stream<String> keys) {
        return Query.of(
                        "select found.key from unnest(:keys) as wanted, lateral (select key from outcome_key where tenant_id = :tenant and key = wanted offset 0) found")
                .bind("tenant", tenantId)
                .bind("keys", keys.toArray(String[]::new))
                .list(row -> Rows.text(row, "key"))
                .map(Set::copyOf);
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
        return ofCustomer(Where.tenant(tenantId), new Customer(tenantId, customerId))
                .flatMap(where -> select(where.and("id = ?", id), "").next());
    }

    /** Contacts and positive outcomes, newest first. */
    public Flux<Interaction> touches(UUID tenantId, String customerId, Instant from, Instant to, int limit) {
        Where inTime = Where.tenant(tenantId).and("occurred_at >= ?", from).and("occurred_at <= ?", to);
        return ofCustomer(inTime, new Customer(tenantId, customerId))
                .flatMapMany(where -> select(
                        where,
                        "and (contact or (classification = 'positive' and coalesce(value, '') not like '-%')) order by occurred_at desc, id desc limit "
                                + limit));
    }

    /** Oldest first. */
    public Flux<Interaction> allOf(Customer customer, long offset, int limit) {
        return ofCustomer(Where.tenant(customer.tenantId()), customer)
                .flatMapMany(where -> select(where, "order by occurred_at, id offset " + offset + " limit " + limit));
    }

    /** Call it inside a transaction, with rows that are not there yet. */
    public Mono<Void> append(List<Interaction> rows) {
        return Flux.fromIterable(HistoryBatch.split(rows))
                .concatMap(
                        batch -> batch.rows().send(database).then(batch.digest().on(database)), 0)
                .then();
    }

    public Mono<Page<Interaction>> newest(UUID tenantId, String customerId, int limit) {
        return page(
                new HistoryFilter(tenantId, Customer.plainId(customerId), null, null, null, TimeRange.ALL),
                limit,
                null);
    }

    Mono<Page<Interaction>> page(HistoryFilter filter, int limit, @Nullable String cursor) {
        Mono<Long> total = filter.hasRunningCount()
                ? total(filter)
                : rows(filter).flatMap(where -> where.count(database, "interaction"));
        return after(filter, cursor, limit + 1)
                .zipWhen(rows -> total, (rows, count) -> Page.of(rows, limit, count, InteractionStore::cursorOf));
    }

    /** All matching rows, newest first, without holding a connection between the pages. */
    Flux<List<Interaction>> pages(HistoryFilter filter) {
        return after(filter, null, SLICE)
                .expand(rows ->
                        rows.size() < SLICE ? Mono.empty() : after(filter, cursorOf(rows.get(SLICE - 1)), SLICE));
    }

    private Mono<List<Interaction>> after(HistoryFilter filter, @Nullable String cursor, int limit) {
        return rows(filter).flatMap(where -> after(where, cursor, limit));
    }

    private Mono<List<Interaction>> after(Where where, @Nullable String cursor, int limit) {
        // The plain comparison is what lets PostgreSQL skip the newer partitions.
        TimeCursor.parse(cursor)
                .ifPresent(last ->
                        where.and("occurred_at <= ?", last.at()).before("occurred_at, id", last.at(), last.id()));
        return select(where, "order by occurred_at desc, id desc limit " + limit)
                .collectList();
    }

    /** Sealing adds rows to the running counts, so only those of the last few seconds are counted here. */
    private Mono<Long> total(HistoryFilter filter) {
        return filter.counts()
                .query(database, """
    select coalesce(sum(count), 0)::bigint as total from (
        select tenant_id, type, offer_id, creative_id, count from history_count
        union all
        select b.tenant_id, type, offer_id, creative_id, 1 from history_batch b, lateral (
            select type, offer_id, creative_id from interaction where tenant_id = b.tenant_id and batch = b.id offset 0) unsealed
        where seal is null) counts""", "")
                .map(row -> Rows.number(row, "total"))
                .one();
    }

    private Flux<Interaction> select(Where where, String rest) {
        return where.query(
                        database,
                        "select *, owner_of(tenant_id, customer_id, received_at) as owner from interaction",
                        rest)
                .map(HistoryRows::read)
                .all();
    }

    private Mono<Where> rows(HistoryFilter filter) {
        String customerId = filter.customerKey();
        return Mono.defer(() -> customerId == null
                ? Mono.just(filter.ofAnyCustomer())
                : ofCustomer(filter.ofAnyCustomer(), new Customer(filter.tenantId(), customerId)));
    }

    /** With what their visitors had before the merge. Most customers have none, and their rows then come from the index in order. */
    private Mono<Where> ofCustomer(Where where, Customer customer) {
        return VisitorMerges.into(customer)
                .on(database)
                .map(merges -> merges.isEmpty() && !Visitor.isKey(customer.id())
                        ? where.and("customer_id = ?", customer.id())
                        : where.and(
                                        "customer_id = any(?)",
                                        Stream.concat(
                                                        Stream.of(customer.id()),
                                                        merges.stream().map(VisitorMerged::visitorKey))
                                                .toArray(String[]::new))
                                .and("owner_of(tenant_id, customer_id, received_at) = ?", customer.id()));
    }

    private static String cursorOf(Interaction row) {
        return new TimeCursor(row.timestamp(), row.id()).toString();
    }
}
