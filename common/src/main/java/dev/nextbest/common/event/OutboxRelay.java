package dev.nextbest.common.event;

import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Rows;
import java.time.Duration;
import java.util.List;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Moves the outbox to Kafka. A row is deleted only after the broker has acknowledged it. */
final class OutboxRelay extends BackgroundLoop {
    private static final int BATCH_ROWS = 1000;
    private static final Duration BUSY_PAUSE = Duration.ofMillis(25);
    private static final Duration IDLE_PAUSE = Duration.ofMillis(150);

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
                        newest == 0 ? Mono.just(0) : topics.ensureCreated().then(relayBatch()))
                .delayUntil(sent -> sent == BATCH_ROWS ? Mono.empty() : Mono.delay(sent == 0 ? IDLE_PAUSE : BUSY_PAUSE))
                .repeat();
    }

    /** The lock lets one replica relay at a time, which keeps each key's events in order. */
    private Mono<Integer> relayBatch() {
        return database.sql("select pg_try_advisory_xact_lock('outbox'::regclass::oid::bigint) as locked")
                .map(row -> Rows.get(row, "locked", Boolean.class))
                .one()
                .flatMap(locked -> locked ? takeOldest().delayUntil(bus::send).map(List::size) : Mono.just(0))
                .as(transactions::transactional);
    }

    /** Takes what is there rather than what follows the last id, which would skip a transaction that commits late. */
    private Mono<List<Message>> takeOldest() {
        return database.sql("""
                        with oldest as (
                            select id, sum(octet_length(payload)) over (order by id) - octet_length(payload) as bytes_before
                            from (select id, payload from outbox order by id limit :rows) batch),
                        taken as (
                            delete from outbox
                            where id = any(array(select id from oldest where bytes_before < :bytes))
                            returning id, topic, key, payload)
                        select * from taken order by id""")
                .bind("rows", BATCH_ROWS)
                .bind("bytes", Topic.MAX_MESSAGE_BYTES)
                .map(row -> new Message(Rows.text(row, "topic"), Rows.text(row, "key"), Rows.text(row, "payload")))
                .all()
                .collectList();
    }
}
