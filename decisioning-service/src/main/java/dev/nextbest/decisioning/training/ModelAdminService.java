package dev.nextbest.decisioning.training;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.ml.learner.Learner;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.LongFunction;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Changes what a model has learned at a user's request, as a step of its own between the trainer's. */
@Component
public class ModelAdminService {
    private static final Duration RETRY_PAUSE = Duration.ofMillis(50);
    private static final int RETRIES = 400;

    private final TrainerLock trainerLock;
    private final CheckpointLoader checkpoints;
    private final ModelStateStore states;
    private final ModelVersionStore versions;
    private final TrainingQueue trainingQueue;
    private final LiveModels live;
    private final Outbox outbox;
    private final TransactionalOperator transactions;
    private final Clock clock;

    ModelAdminService(
            TrainerLock trainerLock,
            CheckpointLoader checkpoints,
            ModelStateStore states,
            ModelVersionStore versions,
            TrainingQueue trainingQueue,
            LiveModels live,
            Outbox outbox,
            TransactionalOperator transactions,
            Clock clock) {
        this.trainerLock = trainerLock;
        this.checkpoints = checkpoints;
        this.states = states;
        this.versions = versions;
        this.trainingQueue = trainingQueue;
        this.live = live;
        this.outbox = outbox;
        this.transactions = transactions;
        this.clock = clock;
    }

    /** Saves the present state as a version. */
    public Mono<Void> save(Caller caller, Entity<AlgorithmModel> model) {
        return intervene(caller, model, "save", step -> keepVersion(model, step, "save"));
    }

    /**
     * The state so far is saved as a version, so that this can be undone.
     *
     * @param successors given the step's number: the model's learner, and then those of its models of uplift
     */
    public Mono<Void> replace(
            Caller caller, Entity<AlgorithmModel> model, String action, LongFunction<Flux<Learner>> successors) {
        return intervene(
                caller,
                model,
                action,
                step -> keepVersion(model, step, action)
                        .thenMany(Flux.defer(() -> successors.apply(step)))
                        .publishOn(Schedulers.boundedElastic())
                        .concatMap(learner ->
                                states.save(model.tenantId(), step, firstUpdate(ModelPlan.of(model), learner)))
                        .then());
    }

    private ModelStateStore.Update firstUpdate(ModelPlan plan, Learner learner) {
        String goalId = learner.hyperparameters().goalId();
        ManagedLearner managed = ManagedLearner.fresh(learner, clock);
        managed.adopt((goalId == null ? plan : plan.forGoal(goalId)).hyperparameters());
        return managed.conclude(true).asNewVersion();
    }

    private Mono<Void> intervene(
            Caller caller, Entity<AlgorithmModel> model, String action, LongFunction<Mono<Void>> change) {
        AuditEvent.Subject subject = new AuditEvent.Subject(
                model.typeName(), model.id(), model.spec().name(), model.version());
        return trainerLock
                .begin(model.tenantId())
                .delayUntil(change::apply)
                .delayUntil(step -> trainingQueue.wakeTrainer(model.tenantId()))
                .delayUntil(step ->
                        outbox.append(AuditEvent.of(caller, AuditEvent.Category.DATA, "model." + action, subject)
                                .toMessage(Timestamps.now(clock))))
                .as(transactions::transactional)
                .repeatWhenEmpty(misses -> misses.take(RETRIES).delayElements(RETRY_PAUSE))
                .switchIfEmpty(Mono.error(() -> ApiException.conflict(
                        "Another model of this tenant is being trained. Try again when it is done.")))
                .then(live.fresh(model.tenantId()))
                .then();
    }

    private Mono<Void> keepVersion(Entity<AlgorithmModel> model, long step, String action) {
        ModelPlan plan = ModelPlan.of(model);
        return checkpoints
                .load(model.tenantId(), plan, step)
                .publishOn(Schedulers.boundedElastic())
                .flatMap(managed -> states.save(model.tenantId(), step, managed.conclude(true))
                        .then(states.of(model.tenantId(), List.of(plan.stateId())))
                        .map(found -> ModelVersionStore.ModelVersion.of(
                                requireNonNull(found.get(plan.stateId())), Timestamps.now(clock), action)))
                .flatMap(summary -> versions.keep(model.tenantId(), plan, summary));
    }
}
