package dev.nextbest.interaction.history;

import dev.nextbest.common.Ids;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.Page;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stores and reads interactions. */
@Component
public class History {
    private record Row(
            UUID tenant,
            UUID id,
            @Nullable String key,
            String customer,
            String type,
            String offer,
            @Nullable String recommendation,
            Instant at,
            Interaction detail) {
        static Row of(Interaction i) {
            return new Row(
                    i.tenantId(),
                    i.id(),
                    i.idempotencyKey(),
                    i.customerId(),
                    i.interactionType(),
                    i.shown().offerId(),
                    i.interactionId(),
                    i.timestamp(),
                    i);
        }
    }

    private final DatabaseClient database;

    History(DatabaseClient database) {
        this.database = database;
    }

    /**
     * Returns the ids of those that were new. Of two with the same idempotency key the earlier in the list wins. Keys
     * are inserted in sorted order, so that two replicas with overlapping batches cannot deadlock.
     */
    public Mono<Set<UUID>> insert(List<Interaction> interactions) {
        return database.sql("""
                        insert into interaction
                        select tenant, id, key, customer, type, offer, recommendation, at, detail
                        from rows from (json_to_recordset(:rows::json) as (tenant uuid, id uuid, key text, customer text,
                            type text, offer text, recommendation text, at timestamptz, detail json)) with ordinality r
                        order by tenant, coalesce(key, id::text) collate "C", ordinality
                        on conflict do nothing
                        returning id""")
                .bind("rows", Json.write(interactions.stream().map(Row::of).toList()))
                .map(row -> Rows.uuid(row, "id"))
                .all()
                .collect(Collectors.toSet());
    }

    public Mono<Interaction> byIdempotencyKey(UUID tenantId, String key) {
        return select(Where.tenant(tenantId).and("idempotency_key = ?", key), "")
                .singleOrEmpty();
    }

    Flux<Interaction> offeredBy(UUID tenantId, UUID recommendationId) {
        return select(
                Where.tenant(tenantId)
                        .and("type = 'recommendation' and recommendation_id = ?", recommendationId.toString()),
                "");
    }

    Mono<Page<Interaction>> page(UUID tenantId, Supplier<Where> filter, int limit, @Nullable String cursor) {
        Mono<Where> remaining = cursor == null || cursor.isEmpty()
                ? Mono.fromSupplier(filter)
                : atCursor(tenantId, cursor)
                        .map(last -> filter.get().before("occurred_at, id", last.timestamp(), last.id()));
        return remaining
                .flatMap(where -> select(where, "order by occurred_at desc, id desc limit " + (limit + 1))
                        .collectList())
                .zipWhen(
                        rows -> filter.get().count(database, "interaction"),
                        (rows, total) ->
                                Page.of(rows, limit, total, row -> row.id().toString()));
    }

    private Mono<Interaction> atCursor(UUID tenantId, String cursor) {
        return Mono.justOrEmpty(Ids.parse(cursor))
                .flatMap(id ->
                        select(Where.tenant(tenantId).and("id = ?", id), "").singleOrEmpty())
                .switchIfEmpty(Mono.error(Page::unknownCursor));
    }

    private Flux<Interaction> select(Where where, String rest) {
        return where.query(database, "select detail from interaction", rest)
                .map(row -> Binder.bindStored(Rows.text(row, "detail"), Interaction.class))
                .all();
    }
}
