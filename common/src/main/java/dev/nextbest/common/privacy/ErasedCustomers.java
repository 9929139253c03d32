package dev.nextbest.common.privacy;

import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/** Remembers recent erasures, so that an event that was on its way during one does not bring the customer back. */
public final class ErasedCustomers {

    /** When each customer was erased, by their hash. */
    public record Erasures(Map<String, Instant> times) {

        /** Whether what happened to the customer at that moment has been erased since. */
        public boolean cover(UUID tenantId, String customerId, Instant happenedAt) {
            return !times.isEmpty()
                    && !times.getOrDefault(new Customer(tenantId, customerId).hash(), Instant.MIN)
                            .isBefore(happenedAt);
        }
    }

    private final DatabaseClient database;

    ErasedCustomers(DatabaseClient database) {
        this.database = database;
    }

    /** Call it first in a handler's transaction: an erasure then comes either wholly before that, or after. */
    public <T> Mono<List<Event<T>>> leaveOut(List<Event<T>> events, Function<T, String> customerId) {
        return AdvisoryLock.ERASURES
                .share()
                .on(database)
                .then(since(events.stream().map(Event::occurredAt)))
                .map(erasures -> events.stream()
                        .filter(event ->
                                !erasures.cover(event.tenantId(), customerId.apply(event.data()), event.occurredAt()))
                        .toList());
    }

    /** Those from the earliest of these moments on, which as a rule are none. */
    public Mono<Erasures> since(Stream<Instant> moments) {
        return erasuresSince(moments).on(database);
    }

    private static Query<Erasures> erasuresSince(Stream<Instant> moments) {
        return Query.of("select hash, erased_at from erased_customer where erased_at >= :since")
                .bind("since", moments.min(Comparator.naturalOrder()).orElse(Instant.EPOCH))
                .entries(row -> Map.entry(Rows.text(row, "hash"), Rows.instant(row, "erased_at")))
                .map(Erasures::new);
    }

    /** As {@link #leaveOut}, for a transaction that is no handler's. */
    public static Erasures hold(JdbcTransaction transaction, Stream<Instant> moments) {
        transaction.run(AdvisoryLock.ERASURES.share());
        return transaction.run(erasuresSince(moments));
    }

    /** Waits for the handlers that are at work, and holds up the next until the transaction ends. */
    public Mono<Void> lock() {
        return AdvisoryLock.ERASURES.take().on(database).then();
    }

    public Mono<Void> note(Customer customer, Instant now) {
        return database.sql("""
                        with old as (delete from erased_customer where erased_at < :forgotten and hash <> :hash)
                        insert into erased_customer values (:tenant, :hash, :now)
                        on conflict (tenant_id, hash) do update set erased_at = greatest(erased_customer.erased_at, excluded.erased_at)""")
                .bind("tenant", customer.tenantId())
                .bind("hash", customer.hash())
                .bind("now", now)
                .bind("forgotten", now.minus(Topic.RETENTION.multipliedBy(2)))
                .then();
    }
}
