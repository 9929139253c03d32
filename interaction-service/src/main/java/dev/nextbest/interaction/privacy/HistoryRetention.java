package dev.nextbest.interaction.privacy;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.calendar.TenantCalendar;
import dev.nextbest.interaction.event.EventStore;
import dev.nextbest.interaction.history.HistoryRows;
import dev.nextbest.interaction.history.RowHash;
import dev.nextbest.interaction.history.seal.Sealer;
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

/** Removes what is older than a tenant's retention, in small transactions, so that its outcomes keep flowing. */
@Component
class HistoryRetention extends BackgroundLoop {

    private static final Duration INTERVAL = Duration.ofSeconds(10);
    private static final int ROWS_AT_ONCE = 5000;

    private static final String PURGE_ROWS = """
            with gone as (
                delete from interaction where tenant_id = :tenant and occurred_at < :kept and (occurred_at, id) in (
                    select occurred_at, id from interaction where tenant_id = :tenant and occurred_at < :kept
                        and batch not in (select id from history_batch where tenant_id = :tenant and seal is null) limit :rows)
                returning type, offer_id, coalesce(creative_id, '00000000-0000-0000-0000-000000000000') as creative_id, idempotency_key as key,
                    batch, %s as hash),
            keys as (delete from outcome_key where tenant_id = :tenant and key in (select key from gone) returning 1),
            batches as (
                update history_batch b set purged = case when octet_length(purged || erased || hashes) < size * %d then purged || hashes else '' end
                from (select batch, string_agg(hash, '') as hashes from gone group by 1) g where b.tenant_id = :tenant and b.id = g.batch),
            counts as (
                insert into history_count as h
                select :tenant, type, offer_id, creative_id, -count(*) from gone where (select count(*) from keys) >= 0
                group by 2, 3, 4 order by 2, 3, 4
                on conflict (tenant_id, type, offer_id, creative_id) do update set count = h.count + excluded.count)
            select count(*) as removed from gone""".formatted(HistoryRows.ROW_HASH, RowHash.BYTES);

    private final EventStore events;
    private final DatabaseClient database;
    private final TransactionalOperator transactions;
    private final CalendarStore calendars;
    private final Sealer sealer;
    private final Outbox outbox;
    private final Clock clock;

    HistoryRetention(
            EventStore events,
            DatabaseClient database,
            TransactionalOperator transactions,
            CalendarStore calendars,
            Sealer sealer,
            Outbox outbox,
            Clock clock) {
        this.events = events;
        this.database = database;
        this.transactions = transactions;
        this.calendars = calendars;
        this.sealer = sealer;
        this.outbox = outbox;
        this.clock = clock;
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(INTERVAL)
                .delayUntil(tick -> calendars
                        .tenantsWithRetention()
                        .collectList()
                        .flatMapIterable(Function.identity())
                        .concatMap(this::purge))
                .repeat();
    }

    private Mono<Void> purge(UUID tenantId) {
        Mono<Long> rows = keptFrom(calendars.current(tenantId))
                .map(ZonedDateTime::toInstant)
                .filterWhen(keptFrom -> hasRowsBefore("interaction", tenantId, keptFrom))
                .flatMap(keptFrom -> sealer.seal(tenantId, keptFrom).then(purgeRows(tenantId, keptFrom)))
                .as(transactions::transactional)
                .defaultIfEmpty(0L);
        Mono<Void> derived = keptFrom(calendars.lock(tenantId))
                .flatMap(keptFrom -> purgeDerived(tenantId, keptFrom))
                .as(transactions::transactional);
        return rows.repeat()
                .takeUntil(removed -> removed < ROWS_AT_ONCE)
                .then(derived)
                .then(purgeEvents(tenantId));
    }

    private Mono<Void> purgeEvents(UUID tenantId) {
        return calendars
                .current(tenantId)
                .flatMap(calendar -> Mono.justOrEmpty(calendar.eventsKeptFrom(clock.instant())))
                .map(ZonedDateTime::toInstant)
                .delayUntil(keptFrom -> Where.tenant(tenantId)
                        .and("received_at < ?", keptFrom)
                        .query(database, "delete from dead_letter", "and topic not like 'nextbest.outcomes.%'")
                        .then())
                .filterWhen(keptFrom -> hasRowsBefore("customer_event", tenantId, keptFrom))
                .flatMap(keptFrom -> events.removeBefore(tenantId, keptFrom, ROWS_AT_ONCE)
                        .delayUntil(removed -> outbox.append(
                                AuditEvent.purge(Caller.service("interaction", tenantId), "event", keptFrom, removed)
                                        .toMessage(Timestamps.now(clock))))
                        .as(transactions::transactional))
                .defaultIfEmpty(0L)
                .repeat()
                .any(removed -> removed < ROWS_AT_ONCE)
                .then();
    }

    private Mono<ZonedDateTime> keptFrom(Mono<TenantCalendar> calendar) {
        return calendar.flatMap(found -> Mono.justOrEmpty(found.keptFrom(clock.instant())));
    }

    private Mono<Boolean> hasRowsBefore(String table, UUID tenantId, Instant keptFrom) {
        return Where.tenant(tenantId)
                .and("occurred_at < ?", keptFrom)
                .query(database, "select id from " + table, "limit 1")
                .fetch()
                .one()
                .hasElement();
    }

    private Mono<Long> purgeRows(UUID tenantId, Instant keptFrom) {
        return database.sql(PURGE_ROWS)
                .bind("tenant", tenantId)
                .bind("kept", keptFrom)
                .bind("rows", ROWS_AT_ONCE)
                .map(row -> Rows.number(row, "removed"))
                .one()
                .delayUntil(removed -> outbox.append(AuditEvent.purge(
                                Caller.service("interaction", tenantId), "interaction_history", keptFrom, removed)
                        .toMessage(Timestamps.now(clock))));
    }

    private Mono<Void> purgeDerived(UUID tenantId, ZonedDateTime keptFrom) {
        return database.sql("""
                        with sums as (delete from daily_outcome where tenant_id = :tenant and day < :day),
                        frozen as (delete from frozen_outcome where tenant_id = :tenant and day < :day),
                        goals as (delete from goal_total where tenant_id = :tenant and period < :kept),
                        letters as (delete from dead_letter where tenant_id = :tenant and received_at < :kept)
                        delete from conversion where tenant_id = :tenant and occurred_at < :kept""")
                .bind("tenant", tenantId)
                .bind("day", keptFrom.toLocalDate())
                .bind("kept", keptFrom.toInstant())
                .then();
    }
}
