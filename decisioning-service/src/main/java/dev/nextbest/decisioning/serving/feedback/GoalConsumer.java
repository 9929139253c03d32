package dev.nextbest.decisioning.serving.feedback;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.GoalConversion;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.decisioning.catalog.flow.UpliftPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.UnreadableEntities;
import dev.nextbest.decisioning.state.experiment.EnrolmentStore;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.TrainingQueue;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Takes in goal events. Experiments count the organic ones, and uplift flows count and learn from all that reach their goal. */
@Component
class GoalConsumer extends EventHandler<GoalConversion> {
    private final DatabaseClient database;
    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final EnrolmentStore enrolments;
    private final LabeledOfferStore responses;
    private final TrainingQueue trainingQueue;
    private final ErasedCustomers erased;

    GoalConsumer(
            DatabaseClient database,
            CatalogStore store,
            SnapshotCache snapshots,
            EnrolmentStore enrolments,
            LabeledOfferStore responses,
            TrainingQueue trainingQueue,
            ErasedCustomers erased) {
        super("decisioning-goals", Topic.GOALS, GoalConversion.class);
        this.database = database;
        this.store = store;
        this.snapshots = snapshots;
        this.enrolments = enrolments;
        this.responses = responses;
        this.trainingQueue = trainingQueue;
        this.erased = erased;
    }

    @Override
    public Mono<Void> handle(List<Event<GoalConversion>> events) {
        return erased.leaveOut(events, GoalConversion::customerKey)
                .flatMap(kept -> VisitorMerges.holdOwners(
                                database,
                                kept.stream()
                                        .map(event -> new Customer(
                                                event.tenantId(), event.data().customerKey())))
                        .flatMapMany(owners -> Flux.fromIterable(byTenant(kept).entrySet())
                                .concatMap(tenant -> handle(tenant.getKey(), tenant.getValue(), owners)))
                        .then());
    }

    private static Map<UUID, List<GoalConversion>> byTenant(List<Event<GoalConversion>> events) {
        return events.stream()
                .collect(Collectors.groupingBy(
                        Event::tenantId, TreeMap::new, Collectors.mapping(Event::data, Collectors.toList())));
    }

    private Mono<Void> handle(UUID tenantId, List<GoalConversion> conversions, VisitorMerges.Owners owners) {
        return store.fresh(tenantId)
                .doOnNext(UnreadableEntities::requireNoneThatCountsOutcomes)
                .flatMap(snapshots::ofStored)
                .flatMap(snapshot -> {
                    List<UpliftPlan> uplifts = snapshot.experiments().uplifts();
                    List<GoalConversion> aimedAt = conversions.stream()
                            .filter(one -> one.first()
                                    && uplifts.stream()
                                            .anyMatch(uplift -> uplift.goalId().equals(one.goalId())))
                            .map(one -> one.of(owners.of(tenantId, one.customerKey(), one.receivedAt())))
                            .toList();
                    return enrolments
                            .creditOrganic(tenantId, snapshot.experiments().counting(), conversions)
                            .then(aimedAt.isEmpty() ? Mono.empty() : learn(tenantId, snapshot, aimedAt));
                });
    }

    private Mono<Void> learn(UUID tenantId, CatalogSnapshot snapshot, List<GoalConversion> conversions) {
        return responses
                .treatmentsBefore(tenantId, conversions)
                .publishOn(Schedulers.boundedElastic())
                .flatMap(treatments -> {
                    GoalJoin join = new GoalJoin(snapshot);
                    for (int i = 0; i < conversions.size(); i++) {
                        join.add(conversions.get(i), treatments.get(i));
                    }
                    return responses
                            .replace(tenantId, join.changed())
                            .then(trainingQueue.add(tenantId, join.examples()))
                            .thenMany(Flux.fromIterable(snapshot.experiments().uplifts()))
                            .sort(Comparator.comparing(uplift -> uplift.split().experimentId()))
                            .concatMap(uplift -> enrolments.credit(
                                    tenantId, List.of(uplift.split()), join.outcomesOf(uplift.goalId())))
                            .then();
                });
    }
}
