package dev.nextbest.decisioning.training;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A tenant's models in the trainer's memory, as one step left them. */
final class TenantTrainingState {
    /** Between checkpoints, so many bytes of training examples pile up at least, and at most. They bound the time to recover. */
    private static final long MIN_LOG_BYTES = 256 << 10;

    private static final long MAX_LOG_BYTES = 64 << 20;

    /** @param pruned whether every model has a checkpoint at this step */
    record Outcome(List<ModelStateStore.Update> updates, boolean pruned) {}

    /** Empty for a model whose checkpoint cannot be read. */
    private final Map<String, Optional<ManagedLearner>> learners = new HashMap<>();

    private long step;

    /** Unknown after loading, so the first step makes a checkpoint. */
    private long logBytes = MAX_LOG_BYTES;

    long step() {
        return step;
    }

    boolean has(ModelPlan plan) {
        return learners.containsKey(plan.stateId());
    }

    void admit(ModelPlan plan, Optional<ManagedLearner> managed) {
        learners.put(plan.stateId(), managed);
    }

    /**
     * @param snapshot all of its models admitted
     * @param watermark as it was before the batches were taken
     */
    Outcome train(
            long newStep,
            CatalogSnapshot snapshot,
            List<TrainingQueue.Batch> batches,
            OutcomeWatermark.Position watermark) {
        step = newStep;
        List<ModelPlan> plans = snapshot.modelsInTraining();
        learners.keySet().retainAll(plans.stream().map(ModelPlan::stateId).toList());
        plans.forEach(plan -> requireNonNull(learners.get(plan.stateId()))
                .ifPresent(managed -> managed.adopt(plan.hyperparameters())));
        present().forEach(managed -> managed.adopt(snapshot.actions()));
        for (TrainingQueue.Batch batch : batches) {
            List<TrainingExample> examples = batch.examples();
            present().forEach(managed -> managed.observe(examples));
            logBytes += batch.packed().length;
        }
        if (TrainingQueue.areAllThatWaited(batches)) {
            present().forEach(managed -> managed.advance(watermark));
        }
        boolean checkpoint = logBytes >= Math.min(MAX_LOG_BYTES, MIN_LOG_BYTES + 2 * cost());
        logBytes = checkpoint ? 0 : logBytes;
        return new Outcome(
                present().map(managed -> managed.conclude(checkpoint)).toList(), checkpoint);
    }

    boolean behind() {
        return present().anyMatch(ManagedLearner::behind);
    }

    boolean needsWatermark(long now) {
        return present().anyMatch(managed -> managed.learner().needsWatermark(now));
    }

    Optional<Duration> nextStepIn(long now) {
        return present().flatMapToLong(managed -> managed.nextStepAt().stream()).min().stream()
                .mapToObj(at -> Duration.ofMillis(Math.max(0, at - now)))
                .findFirst();
    }

    /** Bytes on the heap, roughly. */
    long cost() {
        return present().mapToLong(managed -> managed.learner().cost()).sum();
    }

    private Stream<ManagedLearner> present() {
        return learners.values().stream().flatMap(Optional::stream);
    }
}
