package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Mono;

/** Makes decisions durable, each together with its event. */
@Component
class DecisionStore {
    private record Row(UUID tenant, UUID id, @Nullable String key, String customer, Instant at, DecisionRecord record) {
        static Row of(DecisionRecord decision) {
            Recommendation reply = decision.reply();
            return new Row(
                    decision.tenantId(),
                    reply.recommendationId(),
                    decision.idempotencyKey(),
                    reply.customerId(),
                    reply.meta().decidedAt(),
                    decision);
        }
    }

    private final DatabaseClient database;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final GroupCommit<DecisionRecord, Boolean> commits = new GroupCommit<>(this::write);

    DecisionStore(DatabaseClient database, TransactionalOperator transactions, Outbox outbox) {
        this.database = database;
        this.transactions = transactions;
        this.outbox = outbox;
    }

    /** Completes after the commit; false if another decision already had its idempotency key. */
    Mono<Boolean> save(DecisionRecord decision) {
        return commits.submit(decision);
    }

    Mono<DecisionRecord> byId(UUID tenantId, UUID id) {
        return find(Where.tenant(tenantId).and("id = ?", id));
    }

    Mono<DecisionRecord> byIdempotencyKey(UUID tenantId, String key) {
        return find(Where.tenant(tenantId).and("idempotency_key = ?", key));
    }

    private Mono<DecisionRecord> find(Where where) {
        return where.query(database, "select record from decision", "")
                .map(row -> Binder.bindStored(Rows.text(row, "record"), DecisionRecord.class))
                .one();
    }

    private Mono<List<Boolean>> write(List<DecisionRecord> decisions) {
        return insert(decisions)
                .delayUntil(added -> outbox.append(decisions.stream()
                        .filter(decision -> added.contains(decision.reply().recommendationId()))
                        .map(decision -> decision.toEvent().toMessage(decision.tenantId()))
                        .toList()))
                .map(added -> decisions.stream()
                        .map(decision -> added.contains(decision.reply().recommendationId()))
                        .toList())
                .as(transactions::transactional);
    }

    /** Keys are inserted in sorted order, so that two replicas with overlapping batches cannot deadlock. */
    private Mono<Set<UUID>> insert(List<DecisionRecord> decisions) {
        return database.sql("""
                        insert into decision
                        select * from json_to_recordset(:rows::json)
                            as d(tenant uuid, id uuid, key text, customer text, at timestamptz, record json)
                        order by tenant, key collate "C"
                        on conflict do nothing
                        returning id""")
                .bind("rows", Json.write(decisions.stream().map(Row::of).toList()))
                .map(row -> Rows.uuid(row, "id"))
                .all()
                .collect(Collectors.toSet());
    }
}
