package dev.nextbest.decisioning.state.metric;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.job.JobQueue;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import java.time.Clock;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Removes what has left a metric's window or belongs to an earlier definition, and takes up a backfill that was given up. */
@Component
public class MetricMaintenance extends BackgroundLoop {
    private static final Duration INTERVAL = Duration.ofMinutes(1);

    /** Searching a metric's rows for the expired ones reads them all. */
    private static final int ROUNDS_BETWEEN_EXPIRIES = 60;

    private static final int ROWS_AT_ONCE = 5000;

    private record State(UUID id, UUID tenantId, boolean complete) {}

    private final DatabaseClient database;
    private final CatalogStore store;
    private final Clock clock;

    /** A state is removed a round after it was found unused, when no replica can still be deciding with it. */
    private final Set<UUID> unused = ConcurrentHashMap.newKeySet();

    MetricMaintenance(DatabaseClient database, CatalogStore store, Clock clock) {
        this.database = database;
        this.store = store;
        this.clock = clock;
    }

    @Override
    protected Flux<?> work() {
        return Flux.range(0, ROUNDS_BETWEEN_EXPIRIES)
                .concatMap(round -> Mono.delay(INTERVAL).then(maintain(round == 1)))
                .repeat();
    }

    /** One round. */
    public Mono<Void> maintain(boolean expiring) {
        return Query.of("select * from metric_state" + (expiring ? "" : " where not complete") + " order by position")
                .list(row -> new State(
                        Rows.uuid(row, "id"), Rows.uuid(row, "tenant_id"), Rows.get(row, "complete", Boolean.class)))
                .on(database)
                .flatMapIterable(Function.identity())
                .concatMap(state -> store.fresh(state.tenantId())
                        .flatMap(catalog -> maintain(state, catalog))
                        .onErrorResume(failure -> skipTenant(state.tenantId(), failure)))
                .then();
    }

    private Mono<?> maintain(State state, Catalog catalog) {
        if (!state.complete()) {
            return resumeBackfill(state);
        }
        return EventMetricPlan.allIn(catalog).stream()
                .filter(plan -> plan.stateId().equals(state.id()))
                .findFirst()
                .map(plan -> plan.metric().windowDays() == null
                        ? Mono.<Void>empty()
                        : removeBefore(state, plan.firstKeptBucket(clock.instant())))
                .orElseGet(() -> unused.add(state.id()) ? Mono.empty() : remove(state));
    }

    /** The job goes on from its saved position, which a new job would not know. */
    private Mono<Void> resumeBackfill(State state) {
        return JobQueue.resuming(state.tenantId(), state.id().toString())
                .on(database)
                .then();
    }

    private Mono<Void> remove(State state) {
        return removeBefore(state, Long.MAX_VALUE)
                .then(database.sql("delete from metric_state where id = :id")
                        .bind("id", state.id())
                        .then())
                .doOnSuccess(done -> unused.remove(state.id()));
    }

    private Mono<Void> removeBefore(State state, long bucket) {
        return delete("metric_page", "bucket", state, bucket).then(delete("metric_buckets", "newest", state, bucket));
    }

    /** A row that another transaction is writing is left to the next round. */
    private Mono<Void> delete(String table, String column, State state, long bucket) {
        return database.sql(
                        "delete from %1$s where ctid = any(array(select ctid from %1$s where state_id = :state and %2$s < :bucket limit :rows for update skip locked))"
                                .formatted(table, column))
                .bind("state", state.id())
                .bind("bucket", bucket)
                .bind("rows", ROWS_AT_ONCE)
                .fetch()
                .rowsUpdated()
                .repeat()
                .any(removed -> removed < ROWS_AT_ONCE)
                .then();
    }
}
