package dev.nextbest.decisioning.state.metric;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.PastEvents;
import dev.nextbest.common.job.Job;
import dev.nextbest.common.job.JobLease;
import dev.nextbest.common.job.JobRequest;
import dev.nextbest.common.job.JobWorker;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.web.ServiceClient;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Counts the events that were stored before a metric got its definition. A page of them commits together with the position after it. */
@Component
class MetricBackfill implements JobWorker {
    static final String KIND = "metric_backfill";

    @StoredFormat("metric-backfill")
    record BackfillInput(UUID stateId) {}

    /** The last event that was counted. */
    @StoredFormat("metric-backfill-position")
    record BackfillPosition(Instant from, UUID afterId) {}

    private final CatalogStore store;
    private final ServiceClient interaction;
    private final JdbcTransactions jdbc;
    private final Clock clock;

    MetricBackfill(
            CatalogStore store,
            ServiceClient.Factory clients,
            ServiceSettings settings,
            JdbcTransactions jdbc,
            Clock clock) {
        this.store = store;
        this.interaction = clients.to("interaction", settings.interactionUrl());
        this.jdbc = jdbc;
        this.clock = clock;
    }

    static JobRequest request(UUID stateId) {
        return JobRequest.of(KIND, new BackfillInput(stateId)).withSubject(stateId.toString());
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public int atOnce() {
        return 4;
    }

    @Override
    public void run(JobLease lease) {
        UUID stateId =
                Binder.bindStored(lease.job().input(), BackfillInput.class).stateId();
        current(lease.job().tenantId(), stateId).ifPresent(plan -> fill(lease, plan));
        jdbc.query(Query.of("update metric_state set complete = true where id = :id")
                        .bind("id", stateId))
                .block();
    }

    /** Empty once the metric is deleted or defined anew. Nothing reads the state after that. */
    private Optional<EventMetricPlan> current(UUID tenantId, UUID stateId) {
        return EventMetricPlan.allIn(requireNonNull(store.fresh(tenantId).block())).stream()
                .filter(plan -> plan.stateId().equals(stateId))
                .findFirst();
    }

    private void fill(JobLease lease, EventMetricPlan plan) {
        Job job = lease.job();
        BackfillPosition position = job.state().isEmpty()
                ? new BackfillPosition(plan.keptFrom(clock.instant()), new UUID(0, 0))
                : Binder.bindStored(job.state(), BackfillPosition.class);
        PastEvents.Wanted wanted = new PastEvents.Wanted(
                plan.usage().eventType(), plan.metric().definedInRevision(), position.from(), position.afterId());
        long done = job.done();
        long total =
                ask(job, PastEvents.BEGIN_PATH, wanted, PastEvents.Begun.class).events();
        while (current(job.tenantId(), plan.stateId()).isPresent()) {
            List<CustomerEvent> page = ask(job, PastEvents.PAGE_PATH, wanted, PastEvents.EventPage.class)
                    .events();
            if (page.isEmpty()) {
                return;
            }
            wanted = wanted.after(page.get(page.size() - 1));
            done += page.size();
            ZoneId zone = TenantSettings.in(
                            requireNonNull(store.cached(job.tenantId()).block()))
                    .zone();
            lease.saveWith(
                    new BackfillPosition(wanted.from(), wanted.afterId()),
                    done,
                    total,
                    transaction -> count(transaction, job.tenantId(), plan, page, zone));
        }
    }

    private void count(
            JdbcTransaction transaction, UUID tenantId, EventMetricPlan plan, List<CustomerEvent> page, ZoneId zone) {
        ErasedCustomers.Erasures erasures =
                ErasedCustomers.hold(transaction, page.stream().map(CustomerEvent::receivedAt));
        MeasuredEvents measured = new MeasuredEvents(
                VisitorMerges.holdOwners(
                        transaction, page.stream().map(event -> new Customer(tenantId, event.customerKey()))),
                clock.instant());
        page.stream()
                .filter(event -> !erasures.cover(tenantId, event.customerKey(), event.receivedAt()))
                .forEach(event -> measured.add(tenantId, plan, event, zone));
        transaction.runLast(transaction.run(measured.storing()));
    }

    private <T> T ask(Job job, String path, PastEvents.Wanted wanted, Class<T> answer) {
        return Binder.bindStored(
                requireNonNull(interaction.postAs(job.caller(), path, wanted).block()), answer);
    }
}
