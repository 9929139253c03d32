package dev.nextbest.interaction.history;

import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.interaction.calendar.Calendars;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Keeps partitions ahead of the clock, and removes what is older than a tenant's retention. */
@Component
class HistoryUpkeep extends BackgroundLoop {
    private static final Duration PURGE_INTERVAL = Duration.ofSeconds(10);
    private static final int PURGE_ROWS = 5000;

    private final DatabaseClient database;
    private final TransactionalOperator transactions;
    private final Calendars calendars;
    private final Clock clock;

    HistoryUpkeep(DatabaseClient database, TransactionalOperator transactions, Calendars calendars, Clock clock) {
        this.database = database;
        this.transactions = transactions;
        this.calendars = calendars;
        this.clock = clock;
    }

    @Override
    protected Flux<?> work() {
        Flux<?> partitions = Mono.delay(Duration.ofHours(1))
                .delayUntil(
                        tick -> database.sql("select add_history_partitions()").then())
                .repeat();
        Flux<?> purges = Mono.delay(PURGE_INTERVAL)
                .delayUntil(tick -> calendars
                        .tenantsWithRetention()
                        .collectList()
                        .flatMapIterable(Function.identity())
                        .concatMap(this::purge))
                .repeat();
        return Flux.merge(partitions.retryWhen(forever("Partitioning")), purges.retryWhen(forever("Retention")));
    }

    /** In small transactions, so that the tenant's outcomes keep flowing. */
    private Mono<Void> purge(UUID tenantId) {
        Mono<Long> rows = calendars
                .current(tenantId)
                .flatMap(calendar -> Mono.justOrEmpty(calendar.keptFrom(clock.instant())))
                .flatMap(keptFrom -> purgeRows(tenantId, keptFrom.toInstant()))
                .defaultIfEmpty(0L);
        Mono<Void> derived = calendars
                .lock(tenantId)
                .flatMap(calendar -> Mono.justOrEmpty(calendar.keptFrom(clock.instant())))
                .flatMap(keptFrom -> purgeDerived(tenantId, keptFrom))
                .as(transactions::transactional);
        return rows.repeat().takeUntil(removed -> removed < PURGE_ROWS).then(derived);
    }

    private Mono<Long> purgeRows(UUID tenantId, Instant keptFrom) {
        return database.sql("""
                        with gone as (
                            delete from interaction where tenant_id = :tenant and occurred_at < :kept and (occurred_at, id) in (
                                select occurred_at, id from interaction where tenant_id = :tenant and occurred_at < :kept limit :rows)
                            returning type, offer_id, coalesce(creative_id, '00000000-0000-0000-0000-000000000000') as creative_id, idempotency_key as key),
                        keys as (delete from outcome_key where tenant_id = :tenant and key in (select key from gone) returning 1),
                        counts as (
                            insert into history_count as h
                            select :tenant, type, offer_id, creative_id, -count(*) from gone where (select count(*) from keys) >= 0
                            group by 2, 3, 4 order by 2, 3, 4
                            on conflict (tenant_id, type, offer_id, creative_id) do update set count = h.count + excluded.count)
                        select count(*) as removed from gone""")
                .bind("tenant", tenantId)
                .bind("kept", keptFrom)
                .bind("rows", PURGE_ROWS)
                .map(row -> Rows.number(row, "removed"))
                .one();
    }

    private Mono<Void> purgeDerived(UUID tenantId, ZonedDateTime keptFrom) {
        return database.sql("""
                        with sums as (delete from daily_outcome where tenant_id = :tenant and day < :day),
                        frozen as (delete from frozen_outcome where tenant_id = :tenant and day < :day),
                        letters as (delete from dead_letter where tenant_id = :tenant and received_at < :kept)
                        delete from conversion where tenant_id = :tenant and occurred_at < :kept""")
                .bind("tenant", tenantId)
                .bind("day", keptFrom.toLocalDate())
                .bind("kept", keptFrom.toInstant())
                .then();
    }
}
