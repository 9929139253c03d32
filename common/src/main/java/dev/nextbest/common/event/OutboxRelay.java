package dev.nextbest.common.event;

import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Lz4;
import dev.nextbest.common.storage.Rows;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Moves the outbox to Kafka. A row is deleted only after the broker has acknowledged it. */
final class OutboxRelay extends BackgroundLoop {
    private static final int BATCH_ROWS = 1000;
    /** Lets events gather, since every batch costs each consumer a transaction and the broker a flush. */
    private static final Duration PAUSE = Duration.ofMillis(150);

    /** @param more whether the outbox may hold more than was taken */
    private record Taken(List<byte[]> parcels, boolean more) {}

    private final Outbox outbox;
    private final DatabaseClient database;
    private final TransactionalOperator transactions;
    private final EventBus bus;
    private final TopicAdmin topics;

    OutboxRelay(
            Outbox outbox,
            DatabaseClient database,
            TransactionalOperator transactions,
            EventBus bus,
            TopicAdmin topics) {
        this.topics = topics;
        this.outbox = outbox;
        this.database = database;
        this.transactions = transactions;
        this.bus = bus;
    }

    /** Kafka is asked before the lock is taken, so that a replica that cannot reach it does not hold up the others. */
    @Override
    protected Flux<?> work() {
        return outbox.newestId()
                .flatMap(newest ->
                        newest == 0 ? Mono.just(false) : topics.ensureCreated().then(relayBatch()))
                .delayUntil(more -> more ? Mono.empty() : Mono.delay(PAUSE))
                .repeat();
    }

    /** The lock lets one replica relay at a time, which keeps each key's events in order. */
    private Mono<Boolean> relayBatch() {
        return database.sql("select pg_try_advisory_xact_lock('outbox'::regclass::oid::bigint) as locked")
                .map(row -> Rows.get(row, "locked", Boolean.class))
                .one()
                .flatMap(locked -> locked ? takeOldest().delayUntil(this::send).map(Taken::more) : Mono.just(false))
                .as(transactions::transactional);
    }

    private Mono<Void> send(Taken taken) {
        return bus.send(
                Flux.fromIterable(taken.parcels()).concatMapIterable(parcel -> Parcel.unpack(Lz4.expand(parcel))));
    }

    /** Takes what is there rather than what follows the last id, which would skip a transaction that commits late. */
    private Mono<Taken> takeOldest() {
        return database.sql("""
                        with oldest as (
                            select id, sum(bytes) over (order by id) - bytes as bytes_before
                            from (select id, bytes from outbox order by id limit :rows) batch),
                        taken as (
                            delete from outbox
                            where id = any(array(select id from oldest where bytes_before < :bytes))
                            returning id, bytes, messages)
                        select * from taken order by id""")
                .bind("rows", BATCH_ROWS)
                .bind("bytes", Topic.MAX_MESSAGE_BYTES)
                .map(row -> Map.entry(Rows.get(row, "bytes", Integer.class), Rows.get(row, "messages", byte[].class)))
                .all()
                .collectList()
                .map(rows -> new Taken(
                        rows.stream().map(Map.Entry::getValue).toList(),
                        rows.size() == BATCH_ROWS
                                || rows.stream().mapToLong(Map.Entry::getKey).sum() >= Topic.MAX_MESSAGE_BYTES));
    }
}
