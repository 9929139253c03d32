package dev.nextbest.decisioning.diagnosis;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.recommend.Rehearsals;
import dev.nextbest.decisioning.rehearsal.Audiences;
import dev.nextbest.decisioning.snapshot.HeavyWork;
import dev.nextbest.decisioning.snapshot.Snapshots;
import dev.nextbest.decisioning.training.ModelStates;
import java.time.Clock;
import java.time.Instant;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Opens a {@link Survey}, as heavy work and away from the event loops. */
@Component
public class Surveys {

    private final CatalogStore store;
    private final Snapshots snapshots;
    private final Audiences audiences;
    private final Rehearsals rehearsals;
    private final ModelStates states;
    private final HeavyWork heavy;
    private final Clock clock;

    Surveys(
            CatalogStore store,
            Snapshots snapshots,
            Audiences audiences,
            Rehearsals rehearsals,
            ModelStates states,
            HeavyWork heavy,
            Clock clock) {
        this.store = store;
        this.snapshots = snapshots;
        this.audiences = audiences;
        this.rehearsals = rehearsals;
        this.states = states;
        this.heavy = heavy;
        this.clock = clock;
    }

    public <T> Mono<T> run(Caller caller, Function<Survey, Mono<T>> work) {
        return heavy.run(store.fresh(caller.tenantId())
                .flatMap(catalog -> snapshots
                        .of(catalog)
                        .publishOn(Schedulers.boundedElastic())
                        .flatMap(snapshot -> work.apply(open(caller.tenantId(), catalog, snapshot)))));
    }

    private Survey open(UUID tenantId, Catalog catalog, Snapshot snapshot) {
        Instant now = Timestamps.now(clock);
        Flux<ModelCheckup> servingModels = Flux.defer(() -> ModelCheckup.all(
                        states, tenantId, snapshot.modelsInUse().keySet(), now))
                .cache();
        return new Survey(tenantId, catalog, snapshot, now, audiences, rehearsals, servingModels);
    }
}
