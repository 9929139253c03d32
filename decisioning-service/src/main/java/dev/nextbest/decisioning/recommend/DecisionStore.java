package dev.nextbest.decisioning.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stores and reads decisions. */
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
    private final Outbox outbox;

    DecisionStore(DatabaseClient database, Outbox outbox) {
        this.database = database;
        this.outbox = outbox;
    }

    /** With their events. Call it inside a transaction. */
    Mono<Void> insert(List<DecisionRecord> decisions) {
        return database.sql("""
                        insert into decision
                        select * from json_to_recordset(:rows::json)
                            as d(tenant uuid, id uuid, key text, customer text, at timestamptz, record json)
                        order by key collate "C\"""")
                .bind("rows", Json.write(decisions.stream().map(Row::of).toList()))
                .then()
                .then(outbox.append(decisions.stream()
                        .map(decision -> decision.toEvent().toMessage(decision.tenantId()))
                        .toList()));
    }

    Mono<DecisionRecord> require(UUID tenantId, String id) {
        return Mono.justOrEmpty(Ids.parse(id))
                .flatMap(
                        uuid -> find(Where.tenant(tenantId).and("id = ?", uuid)).singleOrEmpty())
                .switchIfEmpty(Mono.error(() -> ApiException.notFound(
                        "There is no decision with the id %s. A dry run is not recorded.".formatted(Text.quote(id)))));
    }

    Mono<Map<String, DecisionRecord>> byIdempotencyKeys(UUID tenantId, List<String> keys) {
        Flux<DecisionRecord> found = keys.isEmpty()
                ? Flux.empty()
                : find(Where.tenant(tenantId).and("idempotency_key = any(?)", keys.toArray(String[]::new)));
        return found.collectMap(decision -> requireNonNull(decision.idempotencyKey()));
    }

    private Flux<DecisionRecord> find(Where where) {
        return where.query(database, "select record from decision", "")
                .map(row -> Binder.bindStored(Rows.text(row, "record"), DecisionRecord.class))
                .all();
    }
}
