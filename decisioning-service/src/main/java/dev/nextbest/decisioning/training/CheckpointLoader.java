package dev.nextbest.decisioning.training;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.learner.Learner;
import java.time.Clock;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Brings a model back to where its last step left it: its checkpoint, and then the training examples that were taken since. */
@Component
public class CheckpointLoader {
    private static final Logger LOG = LoggerFactory.getLogger(CheckpointLoader.class);
    private static final int BATCHES_AHEAD = 16;

    private final ModelStateStore states;
    private final TrainingQueue trainingQueue;
    private final Clock clock;

    CheckpointLoader(ModelStateStore states, TrainingQueue trainingQueue, Clock clock) {
        this.states = states;
        this.trainingQueue = trainingQueue;
        this.clock = clock;
    }

    /** A copy, to look at. */
    public Mono<Learner> learner(UUID tenantId, ModelPlan plan, ActionSpace actions) {
        return load(tenantId, plan, Long.MAX_VALUE)
                .doOnNext(managed -> managed.adopt(plan.hyperparameters()))
                .doOnNext(managed -> managed.adopt(actions))
                .map(ManagedLearner::learner)
                .switchIfEmpty(Mono.error(() ->
                        ApiException.conflict("What this model has learned cannot be read. Train it, or reset it.")));
    }

    /** As it was before a step. Empty if its checkpoint cannot be read, which is then kept: a later release may have written it. */
    Mono<ManagedLearner> load(UUID tenantId, ModelPlan plan, long step) {
        return states.checkpoint(tenantId, plan.stateId())
                .singleOptional()
                .publishOn(Schedulers.boundedElastic())
                .flatMap(stored -> stored.isEmpty()
                        ? replay(tenantId, ManagedLearner.fresh(plan.newLearner(), clock), 0, step)
                        : Mono.justOrEmpty(open(stored.get()))
                                .flatMap(managed ->
                                        replay(tenantId, managed, stored.get().step(), step)));
    }

    private Optional<ManagedLearner> open(ModelStateStore.Checkpoint checkpoint) {
        try {
            ManagedLearner managed = ManagedLearner.restored(
                    new Learner(ModelCodec.unpack(checkpoint.packed(), Learner.Saved.class)), clock);
            if (!checkpoint.complete()) {
                managed.resume();
            }
            return Optional.of(managed);
        } catch (RuntimeException unreadable) {
            LOG.error(
                    "The checkpoint of model {} cannot be read, so it learns nothing until it is trained or reset",
                    checkpoint.modelId(),
                    unreadable);
            return Optional.empty();
        }
    }

    private Mono<ManagedLearner> replay(UUID tenantId, ManagedLearner managed, long afterStep, long beforeStep) {
        // How far outcomes had arrived at the time is not stored.
        managed.learner().setWatermark(0);
        return trainingQueue
                .takenBetween(tenantId, afterStep, beforeStep)
                .publishOn(Schedulers.boundedElastic(), BATCHES_AHEAD)
                .doOnNext(batch -> managed.observe(batch.examples()))
                .then(Mono.just(managed));
    }
}
