package dev.nextbest.interaction.event;

import dev.nextbest.common.Ids;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.CustomerData;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Timestamps;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stores, moves and removes events. */
@Component
public class EventStore implements CustomerData {
    record NewEvent(CustomerEvent event, CheckedEvent checked) {}

    /** Takes a condition on the events to remove. */
    private static final String REMOVE = """
        with gone as (delete from customer_event where tenant_id = :tenant and %s returning id, type, from_browser),
        goals as (delete from goal_event where tenant_id = :tenant and event_id = any(array(select id from gone))),
        counts as (
            insert into event_type as t select :tenant, type, from_browser, -count(*), 'epoch', '{}' from gone group by 2, 3 order by 2, 3
            on conflict (tenant_id, type, from_browser) do update set count = t.count + excluded.count)
        select count(*) as removed from gone""";

    private final DatabaseClient database;

    EventStore(DatabaseClient database) {
        this.database = database;
    }

    /**
     * Stores those that are new, and returns their ids. Of two with the same key the earlier in the list wins. Keys are taken in sorted order, so
     * that two replicas with overlapping batches cannot deadlock.
     */
    static Query<Set<UUID>> addingNew(UUID tenantId, List<NewEvent> events) {
        return Query.of("""
        insert into customer_event
        select :tenant, id, occurred::timestamptz, received::timestamptz, :revision, once, browser, customer, type, anonymous, key, properties
        from unnest(:ids, :occurred, :received, :once, :browser, :customers, :types, :anonymous, :keys, :properties)
            with ordinality as e(id, occurred, received, once, browser, customer, type, anonymous, key, properties, n)
        order by once, n on conflict (once) where once is not null do nothing returning id""")
                .bind("tenant", tenantId)
                .bind("revision", events.get(0).event().revision())
                .bind("ids", events.stream().map(one -> one.event().id()).toArray(UUID[]::new))
                .bind(
                        "occurred",
                        texts(events, one -> Timestamps.format(one.event().timestamp())))
                .bind(
                        "received",
                        texts(events, one -> Timestamps.format(one.event().receivedAt())))
                .bind(
                        "once",
                        events.stream()
                                .map(one -> hash(tenantId, one.checked().once()))
                                .toArray(UUID[]::new))
                .bind(
                        "browser",
                        events.stream().map(one -> one.event().fromBrowser()).toArray(Boolean[]::new))
                .bind("customers", texts(events, one -> one.event().customerKey()))
                .bind("types", texts(events, one -> one.event().eventType()))
                .bind("anonymous", texts(events, one -> one.checked().request().anonymousId()))
                .bind("keys", texts(events, one -> one.checked().request().idempotencyKey()))
                .bind("properties", texts(events, one -> Json.write(one.event().properties())))
                .list(row -> Rows.uuid(row, "id"))
                .map(Set::copyOf);
    }

    /** Call it holding the lock on merges. */
    public Mono<Void> move(UUID tenantId, VisitorMerged merge) {
        return database.sql("""
        with goals as (update goal_event set customer_id = :customer where tenant_id = :tenant and customer_id = :visitor and received_at <= :at)
        update customer_event set customer_id = :customer where tenant_id = :tenant and customer_id = :visitor and received_at <= :at""")
                .bind("tenant", tenantId)
                .bind("visitor", merge.visitorKey())
                .bind("customer", merge.customerId())
                .bind("at", merge.mergedAt())
                .then();
    }

    /** Up to {@code limit} of those from before then. Call it in a transaction; it waits for merges and goal matching. */
    public Mono<Long> removeBefore(UUID tenantId, Instant keptFrom, int limit) {
        return Flux.just(
                        AdvisoryLock.ERASURES.share(),
                        VisitorMerges.holdOff(Stream.of(tenantId)),
                        AdvisoryLock.GOALS.take(tenantId))
                .concatMap(lock -> lock.on(database))
                .then(remove(
                        tenantId,
                        database.sql(
                                        REMOVE.formatted(
                                                "id = any(array(select id from customer_event where tenant_id = :tenant and occurred_at < :kept limit :rows))"))
                                .bind("kept", keptFrom)
                                .bind("rows", limit)));
    }

    public Mono<List<StoredEvent>> newest(Customer customer, int limit) {
        return of(customer, "order by occurred_at desc, id desc limit " + limit).collectList();
    }

    @Override
    public String name() {
        return "events";
    }

    @Override
    public Flux<StoredEvent> read(Customer customer, long offset, int limit) {
        return of(customer, "order by occurred_at, id offset " + offset + " limit " + limit);
    }

    @Override
    public Mono<Long> erase(Customer customer) {
        return remove(
                customer.tenantId(),
                database.sql(REMOVE.formatted("customer_id = :customer")).bind("customer", customer.id()));
    }

    private Flux<StoredEvent> of(Customer customer, String order) {
        return Where.tenant(customer.tenantId())
                .and("customer_id = ?", customer.id())
                .query(database, StoredEvent.SELECT, order)
                .map(StoredEvent::read)
                .all();
    }

    /** A type goes with its last event, and the names of its properties with it. */
    private Mono<Long> remove(UUID tenantId, DatabaseClient.GenericExecuteSpec removal) {
        return removal.bind("tenant", tenantId)
                .map(row -> Rows.number(row, "removed"))
                .one()
                .delayUntil(removed -> removed == 0
                        ? Mono.empty()
                        : Where.tenant(tenantId)
                                .query(database, "delete from event_type", "and count <= 0")
                                .then());
    }

    private static @Nullable UUID hash(UUID tenantId, @Nullable String once) {
        return once == null ? null : Ids.derivedFrom(tenantId.toString(), once);
    }

    private static String[] texts(List<NewEvent> events, Function<NewEvent, @Nullable String> column) {
        return events.stream().map(column).toArray(String[]::new);
    }
}
