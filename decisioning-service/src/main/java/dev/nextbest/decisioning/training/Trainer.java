package dev.nextbest.decisioning.training;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Trains each tenant's models on its queued examples. A step stores its results in the transaction that takes them. */
@Component
class Trainer extends BackgroundLoop {
    private static final Logger LOG = LoggerFactory.getLogger(Trainer.class);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(2);
    private static final int TENANTS_AT_ONCE = 2;

    private final TrainerLock trainerLock;
    private final TrainingQueue trainingQueue;
    private final CheckpointLoader checkpoints;
    private final ModelStateStore states;
    private final CatalogStore catalogs;
    private final SnapshotCache snapshots;
    private final OutcomeWatermark watermark;
    private final TransactionalOperator transactions;
    private final Clock clock;
    private final Set<UUID> busy = ConcurrentHashMap.newKeySet();
    private final TrainerCache<TenantTrainingState> trainingStates =
            new TrainerCache<>(Runtime.getRuntime().maxMemory() / 3);

    Trainer(
            TrainerLock trainerLock,
            TrainingQueue trainingQueue,
            CheckpointLoader checkpoints,
            ModelStateStore states,
            CatalogStore catalogs,
            SnapshotCache snapshots,
            OutcomeWatermark watermark,
            TransactionalOperator transactions,
            Clock clock) {
        this.catalogs = catalogs;
        this.watermark = watermark;
        this.trainerLock = trainerLock;
        this.trainingQueue = trainingQueue;
        this.checkpoints = checkpoints;
        this.states = states;
        this.snapshots = snapshots;
        this.transactions = transactions;
        this.clock = clock;
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(POLL_INTERVAL)
                .then(trainerLock.waitingTenants())
                .flatMapMany(Flux::fromIterable)
                .repeat()
                .filter(busy::add)
                .flatMap(
                        tenantId -> step(tenantId)
                                .doOnSuccess(done -> busy.remove(tenantId))
                                .doOnCancel(() -> busy.remove(tenantId))
                                .doOnError(failure -> pause(tenantId, failure))
                                .onErrorComplete(),
                        TENANTS_AT_ONCE);
    }

    /** The training state leaves the cache until the commit, so that a failed step cannot leave its training examples in memory. */
    private Mono<Void> step(UUID tenantId) {
        Mono<TenantTrainingState> trained = trainerLock
                .begin(tenantId)
                .flatMap(step -> train(
                        tenantId,
                        step,
                        trainingStates
                                .take(tenantId)
                                .filter(held -> held.step() == step - 1)
                                .orElseGet(TenantTrainingState::new)));
        return snapshots
                .current(tenantId)
                .then(trained.as(transactions::transactional))
                .doOnNext(trainingState ->
                        trainingStates.put(tenantId, trainingState, trainingState.cost(), clock.millis()))
                .then();
    }

    /** The models are looked up after the training examples are taken, so that a model is there for every training example that is younger. */
    private Mono<TenantTrainingState> train(UUID tenantId, long step, TenantTrainingState trainingState) {
        OutcomeWatermark.Position arrived = watermark.position();
        return trainingQueue
                .take(tenantId, step)
                .flatMap(batches -> models(tenantId)
                        .delayUntil(snapshot -> admit(tenantId, step, snapshot.modelsInTraining(), trainingState))
                        .publishOn(Schedulers.boundedElastic())
                        .flatMap(snapshot ->
                                store(tenantId, step, trainingState.train(step, snapshot, batches, arrived)))
                        .then(Mono.defer(() -> end(tenantId, trainingState, batches)))
                        .thenReturn(trainingState));
    }

    /** A model that this replica cannot read would miss the training examples, so they are left to a replica that can. */
    private Mono<CatalogSnapshot> models(UUID tenantId) {
        return catalogs.fresh(tenantId)
                .doOnNext(catalog -> catalog.requireReadable(AlgorithmModel.class))
                .flatMap(snapshots::ofStored);
    }

    private Mono<Void> end(UUID tenantId, TenantTrainingState trainingState, List<TrainingQueue.Batch> batches) {
        if (trainingState.needsWatermark(clock.millis())) {
            watermark.requestCheck();
        }
        long first = batches.isEmpty() ? 0 : batches.get(0).id();
        return trainerLock.end(
                tenantId,
                trainingState.nextStepIn(clock.millis()),
                trainingState.behind() ? Optional.of(first) : Optional.empty());
    }

    private Mono<Void> admit(UUID tenantId, long step, Collection<ModelPlan> plans, TenantTrainingState trainingState) {
        return Flux.fromIterable(plans)
                .filter(plan -> !trainingState.has(plan))
                .concatMap(plan -> checkpoints
                        .load(tenantId, plan, step)
                        .singleOptional()
                        .doOnNext(managed -> trainingState.admit(plan, managed)))
                .then();
    }

    private Mono<Void> store(UUID tenantId, long step, TenantTrainingState.Outcome outcome) {
        return Flux.fromIterable(outcome.updates())
                .concatMap(update -> states.save(tenantId, step, update))
                .then(outcome.pruned() ? trainingQueue.prune(tenantId, step) : Mono.empty());
    }

    /** It gives up its place meanwhile, so that tenants who keep failing do not hold up the rest. */
    private void pause(UUID tenantId, Throwable failure) {
        LOG.warn("Learning for tenant {} failed and will be tried again: {}", tenantId, failure.toString());
        Mono.delay(PAUSE_AFTER_FAILURE).subscribe(over -> busy.remove(tenantId));
    }
}
