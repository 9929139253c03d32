package dev.nextbest.decisioning.state.experiment;

import dev.nextbest.common.Ids;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.experiment.Experiment;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.slf4j.LoggerFactory;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Completes an experiment with {@code autoPromote} once a challenger has won, and lets that model take over. */
@Component
class ExperimentPromoter extends BackgroundLoop {
    private static final Duration MIN_PAUSE = Duration.ofSeconds(2);

    /** Large experiments are looked at less often, so that looking takes a twentieth of the time at most. */
    private static final int PAUSE_PER_WORK = 20;

    private static final Duration MAX_PAUSE = Duration.ofHours(1);

    private final DatabaseClient database;
    private final CatalogStore store;
    private final EnrolmentStore enrolments;
    private final Clock clock;

    ExperimentPromoter(DatabaseClient database, CatalogStore store, EnrolmentStore enrolments, Clock clock) {
        this.database = database;
        this.store = store;
        this.enrolments = enrolments;
        this.clock = clock;
    }

    @Override
    protected Flux<?> work() {
        return tenants()
                .flatMapIterable(Function.identity())
                .concatMap(store::fresh)
                .concatMap(catalog -> Flux.fromStream(
                                catalog.readable().live(Experiment.class).filter(this::ripe))
                        .concatMap(experiment ->
                                judge(experiment, catalog).onErrorResume(failure -> skip(experiment, failure))))
                .count()
                .elapsed()
                .delayUntil(look ->
                        Mono.delay(MIN_PAUSE.plusMillis(Math.min(MAX_PAUSE.toMillis(), look.getT1() * PAUSE_PER_WORK))))
                .repeat();
    }

    private Mono<List<UUID>> tenants() {
        return database.sql("""
                        select distinct tenant_id from catalog_entity
                        where type = 'experiment' and deleted_at is null and spec ->> 'status' = 'active' and spec ->> 'autoPromote' = 'true'""").map(row -> Rows.uuid(row, "tenant_id")).all().collectList();
    }

    /** One tenant's trouble must not hold up the others' promotions. */
    private static Mono<Boolean> skip(Entity<Experiment> experiment, Throwable failure) {
        LoggerFactory.getLogger(ExperimentPromoter.class)
                .warn("Experiment {} could not be judged: {}", experiment.id(), failure.toString());
        return Mono.empty();
    }

    private boolean ripe(Entity<Experiment> entity) {
        Experiment experiment = entity.spec();
        return experiment.autoPromote()
                && experiment.status() == Experiment.ExperimentStatus.ACTIVE
                && experiment.startedAt() != null
                && !experiment
                        .startedAt()
                        .plus(Duration.ofDays(experiment.promoteAfterDays()))
                        .isAfter(clock.instant());
    }

    private Mono<Boolean> judge(Entity<Experiment> experiment, Catalog catalog) {
        ExperimentSplit split = ExperimentSplit.of(experiment, catalog);
        Caller platform = new Caller(
                Identity.service("auto-promotion").inTenant(experiment.tenantId()),
                Ids.next().toString());
        return enrolments
                .totals(experiment.tenantId(), split)
                .flatMap(totals -> Mono.justOrEmpty(ExperimentResults.of(split, totals)
                        .challengerAhead(experiment.spec().promoteThreshold())))
                .flatMap(modelId -> store.edit(platform, edit -> promote(edit, experiment, modelId)));
    }

    /** False if a user or another replica has changed the experiment since it was judged, or the winner is gone. */
    private static boolean promote(CatalogEdit edit, Entity<Experiment> judged, String modelId) {
        Optional<Entity<AlgorithmModel>> winner = edit.catalog()
                .findLive(AlgorithmModel.class, modelId)
                .filter(model -> !model.spec().status().stopped());
        if (winner.isEmpty()
                || edit.catalog().require(Experiment.class, judged.id(), true).version() != judged.version()) {
            return false;
        }
        edit.update(judged, judged.spec().wonBy(modelId));
        if (judged.spec().decisionFlowKey() == null) {
            ModelRegistry.crown(edit, winner.get());
        }
        return true;
    }
}
