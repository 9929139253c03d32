package dev.nextbest.decisioning.diagnosis;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.recommend.Rehearsals;
import dev.nextbest.decisioning.rehearsal.Audiences;
import dev.nextbest.decisioning.snapshot.HeavyWork;
import dev.nextbest.decisioning.snapshot.Snapshots;
import java.time.Clock;
import java.util.function.Function;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Opens a {@link Survey}, as heavy work and away from the event loops. */
@Component
class Surveys {

    private final CatalogStore store;
    private final Snapshots snapshots;
    private final Audiences audiences;
    private final Rehearsals rehearsals;
    private final HeavyWork heavy;
    private final Clock clock;

    Surveys(
            CatalogStore store,
            Snapshots snapshots,
            Audiences audiences,
            Rehearsals rehearsals,
            HeavyWork heavy,
            Clock clock) {
        this.store = store;
        this.snapshots = snapshots;
        this.audiences = audiences;
        this.rehearsals = rehearsals;
        this.heavy = heavy;
        this.clock = clock;
    }

    <T> Mono<T> run(Caller caller, Function<Survey, Mono<T>> work) {
        return heavy.run(store.fresh(caller.tenantId())
                .flatMap(catalog -> snapshots
                        .of(catalog)
                        .publishOn(Schedulers.boundedElastic())
                        .flatMap(snapshot -> work.apply(new Survey(
                                caller.tenantId(), catalog, snapshot, Timestamps.now(clock), audiences, rehearsals)))));
    }
}
