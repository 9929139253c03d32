package dev.nextbest.decisioning.state.experiment;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.OrganicConversion;
import dev.nextbest.common.event.Topic;
import dev.nextbest.decisioning.engine.UnreadableEntities;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Counts organic conversions in the experiments and the holdout. They are about no offer, so no model and no cap hears of them. */
@Component
class OrganicConsumer extends EventHandler<OrganicConversion> {
    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final EnrolmentStore enrolments;

    OrganicConsumer(CatalogStore store, SnapshotCache snapshots, EnrolmentStore enrolments) {
        super("decisioning-organic", Topic.ORGANIC, OrganicConversion.class);
        this.store = store;
        this.snapshots = snapshots;
        this.enrolments = enrolments;
    }

    @Override
    public Mono<Void> handle(List<Event<OrganicConversion>> events) {
        Map<UUID, List<OrganicConversion>> byTenant = events.stream()
                .collect(Collectors.groupingBy(
                        Event::tenantId, TreeMap::new, Collectors.mapping(Event::data, Collectors.toList())));
        return Flux.fromIterable(byTenant.entrySet())
                .concatMap(tenant -> store.fresh(tenant.getKey())
                        .doOnNext(UnreadableEntities::requireNoneThatCountsOutcomes)
                        .flatMap(snapshots::ofStored)
                        .flatMap(snapshot -> enrolments.creditOrganic(
                                tenant.getKey(), snapshot.experiments().counting(), tenant.getValue())))
                .then();
    }
}
