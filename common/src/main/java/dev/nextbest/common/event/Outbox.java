package dev.nextbest.common.event;

import dev.nextbest.common.storage.Rows;
import java.util.List;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/** Events that are committed with the state they describe, and wait there for {@link OutboxRelay}. */
public final class Outbox {
    private final DatabaseClient database;

    Outbox(DatabaseClient database) {
        this.database = database;
    }

    /** Call it inside the transaction that changes the state. */
    public Mono<Void> append(List<Message> messages) {
        if (messages.isEmpty()) {
            return Mono.empty();
        }
        return database.sql("""
                        insert into outbox (topic, key, payload)
                        select topic, key, payload
                        from unnest(:topics, :keys, :payloads) with ordinality as m(topic, key, payload, n)
                        order by n""")
                .bind("topics", messages.stream().map(Message::topic).toArray(String[]::new))
                .bind("keys", messages.stream().map(Message::key).toArray(String[]::new))
                .bind("payloads", messages.stream().map(Message::payload).toArray(String[]::new))
                .then();
    }

    public Mono<Void> append(Message message) {
        return append(List.of(message));
    }

    /** Zero when the outbox is empty. */
    Mono<Long> newestId() {
        return database.sql("select coalesce(max(id), 0) as id from outbox")
                .map(row -> Rows.number(row, "id"))
                .one();
    }

    Mono<Long> countUpTo(long id) {
        return database.sql("select count(*) as pending from outbox where id <= :id")
                .bind("id", id)
                .map(row -> Rows.number(row, "pending"))
                .one();
    }
}
