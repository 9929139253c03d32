package dev.nextbest.interaction.history.seal;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.interaction.history.HistoryRows;
import dev.nextbest.interaction.history.RowHash;
import io.r2dbc.spi.Parameters;
import io.r2dbc.spi.Readable;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Covers each tenant's new history rows with an entry in its audit log, and adds them to the running counts. */
@Component
public class Sealer extends BackgroundLoop {

    private static final Duration INTERVAL = Duration.ofSeconds(5);
    private static final int MAX_BATCHES = 10_000;

    /** Only the rows of sealed batches have been counted. */
    private static final String ERASE_ROWS = """
            with gone as (
                delete from interaction
                where tenant_id = :tenant and customer_id = any(keys_of(:tenant, :customer)) and owner_of(tenant_id, customer_id, received_at) = :customer
                returning type, offer_id, coalesce(creative_id, '00000000-0000-0000-0000-000000000000') as creative_id,
                    idempotency_key as key, batch, %s as hash),
            keys as (delete from outcome_key where tenant_id = :tenant and key in (select key from gone)),
            batches as (
                update history_batch b set erased = erased || hashes
                from (select batch, string_agg(hash, '') as hashes from gone group by 1) g
                where b.tenant_id = :tenant and b.id = g.batch returning id, seal),
            counts as (
                insert into history_count as h
                select :tenant, type, offer_id, creative_id, -count(*) from gone
                where batch in (select id from batches where seal is not null) group by 2, 3, 4 order by 2, 3, 4
                on conflict (tenant_id, type, offer_id, creative_id) do update set count = h.count + excluded.count)
            select coalesce(string_agg(hash, ''), '') as hashes from gone""".formatted(HistoryRows.ROW_HASH);

    private final DatabaseClient database;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;

    Sealer(DatabaseClient database, TransactionalOperator transactions, Outbox outbox, Clock clock) {
        this.database = database;
        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
    }

    /** @param purging announces that the rows from before then are about to be removed */
    public Mono<Void> seal(UUID tenantId, @Nullable Instant purging) {
        return lockNewest(tenantId)
                .flatMap(newest -> extend(tenantId, newest, purging, List.of()))
                .as(transactions::transactional);
    }

    /** Removes the customer's rows, and seals their hashes in their place. Call it inside a transaction. */
    public Mono<Long> erase(Customer customer) {
        return lockNewest(customer.tenantId())
                .flatMap(newest -> database.sql(ERASE_ROWS)
                        .bind("tenant", customer.tenantId())
                        .bind("customer", customer.id())
                        .map(row -> RowHash.unpack(Rows.get(row, "hashes", byte[].class)))
                        .one()
                        .flatMap(gone ->
                                extend(customer.tenantId(), newest, null, gone).thenReturn((long) gone.size())));
    }

    private Mono<Void> extend(UUID tenantId, Seal newest, @Nullable Instant purging, List<RowHash> erasing) {
        return take(tenantId, newest.number() + 1)
                .map(batches -> newest.next(batches, purging, erasing))
                .flatMap(seal -> count(tenantId, seal).then(save(tenantId, seal)));
    }

    Mono<Seal> newest(UUID tenantId) {
        return Where.tenant(tenantId)
                .query(database, "select * from history_seal", "")
                .map(Sealer::read)
                .one()
                .defaultIfEmpty(Seal.NONE);
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(INTERVAL)
                .then(dueTenants())
                .flatMapIterable(Function.identity())
                .concatMap(tenantId -> seal(tenantId, null))
                .repeat();
    }

    /** An idle tenant's seal is renewed weekly, so that the audit log's own retention always leaves one. */
    private Mono<List<UUID>> dueTenants() {
        return database.sql("""
                        select tenant_id from history_batch where seal is null
                        except select tenant_id from history_seal where sealed_at between now() - make_interval(secs => :seconds) and now()
                        union select tenant_id from history_seal where sealed_at < now() - interval '7 days'""")
                .bind("seconds", INTERVAL.toSeconds() - 1)
                .map(row -> Rows.uuid(row, "tenant_id"))
                .all()
                .collectList();
    }

    private Mono<Seal> lockNewest(UUID tenantId) {
        return database.sql(
                        "insert into history_seal values (:tenant, 0, '', null, now()) on conflict (tenant_id) do update set sealed_at = now() returning *")
                .bind("tenant", tenantId)
                .map(Sealer::read)
                .one();
    }

    /** Takes what is there rather than what follows the last id, which would skip a batch that commits late. */
    private Mono<List<BatchDigest>> take(UUID tenantId, long number) {
        return database.sql("""
                        with taken as (
                            update history_batch set seal = :number where tenant_id = :tenant
                                and id = any(array(select id from history_batch where tenant_id = :tenant and seal is null order by id limit :most))
                            returning *)
                        select * from taken order by id""")
                .bind("tenant", tenantId)
                .bind("number", number)
                .bind("most", MAX_BATCHES)
                .map(BatchDigest::read)
                .all()
                .collectList();
    }

    private Mono<Void> count(UUID tenantId, Seal seal) {
        return database.sql("""
                        insert into history_count as h
                        select :tenant, type, offer_id, coalesce(creative_id, '00000000-0000-0000-0000-000000000000'), count(*)
                        from history_batch b, lateral (
                            select type, offer_id, creative_id from interaction where tenant_id = :tenant and batch = b.id offset 0) sealed
                        where b.tenant_id = :tenant and seal = :number group by 2, 3, 4 order by 2, 3, 4
                        on conflict (tenant_id, type, offer_id, creative_id) do update set count = h.count + excluded.count""")
                .bind("tenant", tenantId)
                .bind("number", seal.number())
                .then();
    }

    private Mono<Void> save(UUID tenantId, Seal seal) {
        AuditEvent entry = AuditEvent.of(
                        Caller.service("interaction", tenantId),
                        AuditEvent.Category.DATA,
                        "seal",
                        new AuditEvent.Subject(Seal.ENTITY_TYPE, String.valueOf(seal.number()), null, null))
                .withChange(null, seal);
        return database.sql(
                        "update history_seal set number = :number, digest = :digest, purged_before = :purged, erased_rows = :erased, erased_sum = :sum where tenant_id = :tenant")
                .bind("erased", seal.erased().rows())
                .bind("sum", seal.erased().sum())
                .bind("tenant", tenantId)
                .bind("number", seal.number())
                .bind("digest", seal.digest())
                .bind("purged", seal.purgedBefore() == null ? Parameters.in(Instant.class) : seal.purgedBefore())
                .then()
                .then(outbox.append(entry.toMessage(Timestamps.now(clock))));
    }

    private static Seal read(Readable row) {
        return new Seal(
                Rows.number(row, "number"),
                0,
                Rows.text(row, "digest"),
                row.get("purged_before", Instant.class),
                new Erased(Rows.number(row, "erased_rows"), Rows.text(row, "erased_sum")));
    }
}
