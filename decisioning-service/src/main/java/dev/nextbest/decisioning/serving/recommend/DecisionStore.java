package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.BinaryCopy;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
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

    private static final int MAX_COUNTED = 1_000_000;
    private static final int COLUMNS = 8;

    private final DatabaseClient database;

    DecisionStore(DatabaseClient database) {
        this.database = database;
    }

    static void insert(JdbcTransaction transaction, List<DecisionRecord> decisions) {
        BinaryCopy rows = new BinaryCopy("decision", COLUMNS);
        // Keys are taken in sorted order, so that two batches with the same ones cannot deadlock.
        decisions.stream()
                .sorted(Comparator.comparing(decision -> requireNonNullElse(decision.idempotencyKey(), "")))
                .forEach(decision -> add(decision, rows));
        transaction.copy(rows);
    }

    private static void add(DecisionRecord decision, BinaryCopy rows) {
        Recommendation reply = decision.reply();
        rows.row()
                .uuid(decision.tenantId())
                .uuid(reply.recommendationId())
                .time(reply.meta().decidedAt())
                .flag(reply.decisions().stream().anyMatch(RankedOffer::impressionRecorded))
                .text(decision.idempotencyKey())
                .text(reply.customerKey())
                .uuids(reply.decisions().stream().map(RankedOffer::offerId).toList())
                .bytes(decision.pack());
    }

    Mono<DecisionRecord> require(UUID tenantId, String id) {
        return Mono.justOrEmpty(Ids.parse(id))
                .flatMap(uuid -> Where.tenant(tenantId)
                        .and("id = ?", uuid)
                        .query(database, "select record from decision", "")
                        .map(row -> DecisionRecord.unpack(Rows.get(row, "record", byte[].class)))
                        .one())
                .switchIfEmpty(Mono.error(() -> ApiException.notFound(
                        "There is no decision with the id %s. A dry run is not recorded.".formatted(Text.quote(id)))));
    }

    /** The customer key that it is stored under. */
    Mono<String> ownerOf(UUID tenantId, UUID id) {
        return Where.tenant(tenantId)
                .and("id = ?", id)
                .query(database, "select customer_id from decision", "")
                .map(row -> Rows.text(row, "customer_id"))
                .one();
    }

    static Query<Map<String, DecisionRecord>> byIdempotencyKeys(UUID tenantId, List<String> keys) {
        return keys.isEmpty()
                ? Query.answered(Map.of())
                : Query.of(
                                "select idempotency_key, record from decision where tenant_id = :tenant and idempotency_key = any(:keys)")
                        .bind("tenant", tenantId)
                        .bind("keys", keys.toArray(String[]::new))
                        .entries(row -> Map.entry(
                                Rows.text(row, "idempotency_key"),
                                DecisionRecord.unpack(Rows.get(row, "record", byte[].class))));
    }

    static Query<List<DecisionRecord>> byIds(UUID tenantId, List<String> ids) {
        return Query.of("select record from decision where tenant_id = :tenant and id = any(:ids) order by id")
                .bind("tenant", tenantId)
                .bind("ids", ids.stream().map(UUID::fromString).toArray(UUID[]::new))
                .list(row -> DecisionRecord.unpack(Rows.get(row, "record", byte[].class)));
    }

    /** Oldest first. */
    public Flux<DecisionRecord> allOf(Customer customer, long offset, int limit) {
        return Where.tenant(customer.tenantId())
                .and("customer_id = ?", customer.id())
                .query(
                        database,
                        "select record from decision",
                        "order by decided_at, id offset " + offset + " limit " + limit)
                .map(row -> DecisionRecord.unpack(Rows.get(row, "record", byte[].class)))
                .all();
    }

    public Mono<Recommendation> latestFor(UUID tenantId, String customerId) {
        return Where.tenant(tenantId)
                .and("customer_id = ?", customerId)
                .query(database, "select record from decision", "order by decided_at desc limit 1")
                .map(row -> DecisionRecord.unpack(Rows.get(row, "record", byte[].class))
                        .reply())
                .one();
    }

    /** Over the last days, or over the newest million if there were more. */
    public Mono<BigDecimal> dailyRate(UUID tenantId, Instant now, int days) {
        return Where.tenant(tenantId)
                .and("id >= ?", Ids.firstAt(now.minus(Duration.ofDays(days))))
                .query(
                        database,
                        "select count(*) as made, min(id::text) as oldest from (select id from decision",
                        "order by id desc limit " + MAX_COUNTED + ") newest")
                .map(row -> {
                    long made = Rows.number(row, "made");
                    Duration span = made < MAX_COUNTED
                            ? Duration.ofDays(days)
                            : Duration.between(Ids.timeOf(UUID.fromString(Rows.text(row, "oldest"))), now);
                    return BigDecimal.valueOf(made * Duration.ofDays(1).toSeconds())
                            .divide(BigDecimal.valueOf(Math.max(1, span.toSeconds())), 2, RoundingMode.HALF_UP);
                })
                .one();
    }

    /** By position in the list; one that is not found is left out. */
    public Mono<Map<Integer, DecisionRecord>> answeredBy(UUID tenantId, List<Wanted> wanted) {
        return database.sql("""
                        select n, record from rows from (json_to_recordset(:wanted::json) as (id uuid, customer text, offer uuid, until timestamptz))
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
                .map(row -> Map.entry((int) Rows.number(row, "n") - 1, Rows.get(row, "record", byte[].class)))
                .all()
                .collectList()
                .publishOn(Schedulers.boundedElastic())
                .map(rows -> rows.stream()
                        .collect(
                                Collectors.toMap(Map.Entry::getKey, found -> DecisionRecord.unpack(found.getValue()))));
    }
}
