package dev.nextbest.decisioning.state.metric;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Counts each arriving event in the metrics that are over its type. */
@Component
class EventMetricConsumer extends EventHandler<CustomerEvent> {
    private record TenantMetrics(List<EventMetricPlan> plans, ZoneId zone) {
        /** The others are left to their backfill. */
        Stream<EventMetricPlan> counting(CustomerEvent event) {
            return plans.stream()
                    .filter(plan -> event.eventType().equals(plan.metric().eventType())
                            && plan.metric().definedInRevision() <= event.revision());
        }
    }

    private final CatalogStore store;
    private final DatabaseClient database;
    private final ErasedCustomers erased;
    private final Clock clock;

    EventMetricConsumer(CatalogStore store, DatabaseClient database, ErasedCustomers erased, Clock clock) {
        super("decisioning-events", Topic.EVENTS, CustomerEvent.class);
        this.store = store;
        this.database = database;
        this.erased = erased;
        this.clock = clock;
    }

    @Override
    public Mono<Void> handle(List<Event<CustomerEvent>> events) {
        return Flux.fromIterable(events)
                .map(Event::tenantId)
                .distinct()
                .concatMap(tenantId -> store.fresh(tenantId)
                        .map(catalog -> Map.entry(
                                tenantId,
                                new TenantMetrics(
                                        EventMetricPlan.allIn(catalog),
                                        TenantSettings.in(catalog).zone()))))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                .flatMap(metrics -> count(events, event -> requireNonNull(metrics.get(event.tenantId()))));
    }

    private Mono<Void> count(
            List<Event<CustomerEvent>> events, Function<Event<CustomerEvent>, TenantMetrics> metricsOf) {
        List<Event<CustomerEvent>> wanted = events.stream()
                .filter(event ->
                        metricsOf.apply(event).counting(event.data()).findAny().isPresent())
                .toList();
        return wanted.isEmpty()
                ? Mono.empty()
                : erased.leaveOut(wanted, CustomerEvent::customerKey)
                        .flatMap(kept -> VisitorMerges.holdOwners(
                                        database,
                                        kept.stream()
                                                .map(event -> new Customer(
                                                        event.tenantId(),
                                                        event.data().customerKey())))
                                .publishOn(Schedulers.boundedElastic())
                                .map(owners -> measure(kept, owners, metricsOf).storing()))
                        .flatMap(storing -> storing.on(database))
                        .flatMap(compacting -> compacting.on(database))
                        .then();
    }

    private MeasuredEvents measure(
            List<Event<CustomerEvent>> events,
            VisitorMerges.Owners owners,
            Function<Event<CustomerEvent>, TenantMetrics> metricsOf) {
        MeasuredEvents measured = new MeasuredEvents(owners, clock.instant());
        for (Event<CustomerEvent> event : events) {
            TenantMetrics metrics = metricsOf.apply(event);
            metrics.counting(event.data())
                    .forEach(plan -> measured.add(event.tenantId(), plan, event.data(), metrics.zone()));
        }
        return measured;
    }
}
