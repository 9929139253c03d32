package dev.nextbest.decisioning.state.metric;

import dev.nextbest.common.catalog.EditListener;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.event.FollowUpQueue;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.job.JobQueue;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.decisioning.catalog.metric.BehavioralMetric;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Begins a state and its backfill with each new definition of a metric over events, and tells how far the backfills are. */
@Component
class MetricStates implements EditListener, FollowUpQueue {
    /** @param progress from 0 to 100 */
    record Backfill(boolean complete, int progress) {
        static final Backfill WAITING = new Backfill(false, 0);
    }

    private final DatabaseClient database;

    MetricStates(DatabaseClient database) {
        this.database = database;
    }

    @Override
    public Mono<Void> alongside(Caller caller, List<Entity<?>> changed) {
        return Flux.fromIterable(changed)
                .filter(Entity::live)
                .concatMap(entity -> entity.spec() instanceof BehavioralMetric metric && metric.overEvents()
                        ? begin(caller.tenantId(), new EventMetricPlan(entity.id(), metric))
                        : Mono.empty())
                .then();
    }

    /** By state. */
    Mono<Map<UUID, Backfill>> backfills(UUID tenantId) {
        return Where.tenant(tenantId)
                .query("""
        select id, complete, coalesce((
            select least(99, 100 * done / greatest(1, total)) from job
            where tenant_id = s.tenant_id and subject_id = s.id::text order by id desc limit 1), 0) as progress
        from metric_state s""", "")
                .entries(row -> {
                    boolean complete = Rows.get(row, "complete", Boolean.class);
                    return Map.entry(
                            Rows.uuid(row, "id"),
                            new Backfill(complete, complete ? 100 : (int) Rows.number(row, "progress")));
                })
                .on(database);
    }

    @Override
    public String name() {
        return "decisioning-metric-backfills";
    }

    @Override
    public Topic topic() {
        return Topic.EVENTS;
    }

    @Override
    public Mono<Long> mark() {
        return database.sql("select coalesce(max(position), 0) as mark from metric_state")
                .map(row -> Rows.number(row, "mark"))
                .one();
    }

    @Override
    public Mono<Long> remaining(long mark) {
        return Where.all().and("not complete and position <= ?", mark).count(database, "metric_state");
    }

    private Mono<Boolean> begin(UUID tenantId, EventMetricPlan plan) {
        return Query.of(
                        "insert into metric_state (id, tenant_id, metric_id, revision) values (:id, :tenant, :metric, :revision) on conflict do nothing returning id")
                .bind("id", plan.stateId())
                .bind("tenant", tenantId)
                .bind("metric", plan.metricId())
                .bind("revision", plan.metric().definedInRevision())
                .list(row -> true)
                .on(database)
                .filter(added -> !added.isEmpty())
                .flatMap(added -> JobQueue.ensuring(
                                Caller.service("decisioning", tenantId), MetricBackfill.request(plan.stateId()))
                        .on(database));
    }
}
