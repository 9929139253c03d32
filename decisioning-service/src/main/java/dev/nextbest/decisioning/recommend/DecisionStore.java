package dev.nextbest.decisioning.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Outbox;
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
import reactor.core.scheduler.Schedulers;

/** Stores and reads decisions. */
@Component
public class DecisionStore {
    /** How many of a customer's newest decisions are searched for an offer. */
    private static final int SEARCH_DEPTH = 1_000;

    /** The decision with this id, or else the customer's latest up to a moment; either must have made the offer. */
    public record Wanted(@Nullable UUID id, String customer, String offer, Instant until) {}

    private record Row(
            UUID tenant,
            UUID id,
            @Nullable String key,
            String customer,
            Instant at,
            DecisionRecord record,
            List<String> offers,
            boolean impressions) {
        static Row of(DecisionRecord decision) {
            Recommendation reply = decision.reply();
            return new Row(
                    decision.tenantId(),
                    reply.recommendationId(),
                    decision.idempotencyKey(),
                    reply.customerId(),
                    reply.meta().decidedAt(),
                    decision,
                    reply.decisions().stream().map(RankedOffer::offerId).toList(),
                    decision.impressions().findAny().isPresent());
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
                            as d(tenant uuid, id uuid, key text, customer text, at timestamptz, record json, offers text[], impressions boolean)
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

    /** By position in the list; one that is not found is left out. */
    public Mono<Map<Integer, DecisionRecord>> answeredBy(UUID tenantId, List<Wanted> wanted) {
        return database.sql("""
                        select n, record from rows from (json_to_recordset(:wanted::json) as (id uuid, customer text, offer text, until timestamptz))
                            with ordinality as w(id, customer, offer, until, n), lateral (
                            (select record from decision where tenant_id = :tenant and id = w.id and customer_id || '' = w.customer and w.offer = any(offer_ids))
                            union all
                            (select record from (
                                select record, offer_ids from decision where tenant_id = :tenant and customer_id = w.customer and decided_at <= w.until
                                order by decided_at desc limit :depth) newest where w.offer = any(offer_ids))
                            limit 1) found""")
                .bind("tenant", tenantId)
                .bind("wanted", Json.write(wanted))
                .bind("depth", SEARCH_DEPTH)
                .map(row -> Map.entry((int) Rows.number(row, "n") - 1, Rows.text(row, "record")))
                .all()
                .publishOn(Schedulers.boundedElastic())
                .collectMap(Map.Entry::getKey, found -> DecisionRecord.parse(found.getValue()));
    }

    private Flux<DecisionRecord> find(Where where) {
        return where.query(database, "select record from decision", "")
                .map(row -> DecisionRecord.parse(Rows.text(row, "record")))
                .all();
    }
}
