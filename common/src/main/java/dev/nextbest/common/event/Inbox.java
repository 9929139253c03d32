package dev.nextbest.common.event;

import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Rows;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Remembers which events each consumer has handled, which turns at-least-once delivery into effects that happen once. */
final class Inbox extends BackgroundLoop {
    /** Longer than Kafka keeps an event, so that nothing is forgotten while it could still come again. */
    private static final Duration MEMORY = Topic.RETENTION.multipliedBy(2);

    private final DatabaseClient database;
    private final TransactionalOperator transactions;

    Inbox(DatabaseClient database, TransactionalOperator transactions) {
        this.database = database;
        this.transactions = transactions;
    }

    <T> Mono<Void> handleOnce(EventHandler<T> handler, List<Event<T>> events) {
        return database.sql("""
                        insert into inbox (consumer, event_id)
                        select :consumer, id from unnest(:ids) as id order by id
                        on conflict do nothing
                        returning event_id""")
                .bind("consumer", handler.name())
                .bind("ids", events.stream().map(Event::eventId).toArray(UUID[]::new))
                .map(row -> Rows.uuid(row, "event_id"))
                .all()
                .collect(Collectors.toCollection(HashSet::new))
                .map(unseen -> firstOfEach(events, unseen))
                .flatMap(fresh -> fresh.isEmpty() ? Mono.empty() : handler.handle(fresh))
                .as(transactions::transactional);
    }

    @Override
    protected Flux<?> work() {
        Mono<Long> forgetOld = database.sql("delete from inbox where handled_at < now() - make_interval(days => :days)")
                .bind("days", (int) MEMORY.toDays())
                .fetch()
                .rowsUpdated();
        return Mono.delay(Duration.ofHours(1)).then(forgetOld).repeat();
    }

    private static <T> List<Event<T>> firstOfEach(List<Event<T>> events, Set<UUID> unseen) {
        List<Event<T>> fresh = new ArrayList<>();
        for (Event<T> event : events) {
            if (unseen.remove(event.eventId())) {
                fresh.add(event);
            }
        }
        return fresh;
    }
}
