package dev.nextbest.decisioning.training;

import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.learner.Hyperparameters;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.ModelReport;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import java.time.Clock;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A learner as the trainer holds it. It decides when a fit is worth its time, and what of the model must be stored. */
final class ManagedLearner {
    /** Below this many bytes a fit takes a few milliseconds, and follows every step. */
    private static final long CHEAP = 600_000;

    /**
     * After a fit it rests at least this many times as long, so that learning cannot crowd out deciding. A large model
     * rests for longer: it changes little, and its fit slows the decisions beside it.
     */
    private static final int REST_PER_WORK = 20;

    private static final int MILLIS_PER_FURTHER_REST = 4;
    private static final long MAX_REST_MILLIS = 120_000;

    /** Once no training example has come for this long, there is nothing to crowd out. */
    private static final long QUIET_MILLIS = 400;

    /** Its report is due when this share more has come in. */
    private static final double DUE_SHARE = 1.0 / 30;

    private static final int LOOKS_PER_WINDOW = 20;
    private static final long MIN_TICK_MILLIS = 250;

    /** Between looks at a watermark that is held up. */
    private static final long WATERMARK_TICK_MILLIS = 30_000;

    private final Learner learner;
    private final Clock clock;
    private @Nullable ModelWeights storedWeights;
    private boolean mustCheckpoint;
    private long unreviewed;
    private long reviewed;
    private long trainedAt;
    private long reviewedAt;
    private long reviewMillis;
    private boolean watermarkAdvances;

    private ManagedLearner(Learner learner, Clock clock) {
        this.learner = learner;
        this.clock = clock;
    }

    /** One of which nothing is stored yet, or whose stored state it replaces. */
    static ManagedLearner fresh(Learner learner, Clock clock) {
        ManagedLearner managed = new ManagedLearner(learner, clock);
        managed.mustCheckpoint = true;
        return managed;
    }

    static ManagedLearner restored(Learner learner, Clock clock) {
        ManagedLearner managed = new ManagedLearner(learner, clock);
        managed.storedWeights = learner.weights();
        return managed;
    }

    Learner learner() {
        return learner;
    }

    /** From now on, since it has missed training examples. */
    void resume() {
        learner.listenFrom(clock.millis());
        mustCheckpoint = true;
    }

    /** Training examples are replayed under the hyperparameters in the checkpoint, so new ones need a new checkpoint. */
    void adopt(Hyperparameters hyperparameters) {
        mustCheckpoint |= learner.adopt(hyperparameters, clock.millis());
    }

    void adopt(ActionSpace actions) {
        learner.adopt(actions, clock.millis());
    }

    void observe(List<TrainingExample> examples) {
        long now = clock.millis();
        for (TrainingExample example : examples) {
            learner.observe(example, now);
            unreviewed += learner.isFor(example) ? 1 : 0;
        }
        trainedAt = now;
    }

    void advance(OutcomeWatermark.Position watermark) {
        learner.setWatermark(watermark.moment());
        watermarkAdvances = watermark.advancing();
    }

    /** Whether enough has come in that the model has not caught up until it is fitted again. */
    boolean behind() {
        return learner.fitIsDue()
                || unreviewed > reviewed * DUE_SHARE
                || (watermarkAdvances && learner.fitAwaitsWatermark());
    }

    /** When it wants another step even without training examples. */
    OptionalLong nextStepAt() {
        long rested = reviewedAt
                + Math.min(
                        MAX_REST_MILLIS,
                        reviewMillis * Math.max(REST_PER_WORK, reviewMillis / MILLIS_PER_FURTHER_REST));
        if (behind()) {
            return OptionalLong.of(Math.min(rested, trainedAt + QUIET_MILLIS));
        }
        if (unreviewed > 0) {
            return OptionalLong.of(rested);
        }
        long tick = Math.max(MIN_TICK_MILLIS, learner.hyperparameters().windowMillis() / LOOKS_PER_WINDOW);
        if (learner.fitAwaitsWatermark()) {
            tick = Math.min(tick, WATERMARK_TICK_MILLIS);
        }
        return learner.hasNews() ? OptionalLong.of(Math.max(rested, reviewedAt + tick)) : OptionalLong.empty();
    }

    ModelStateStore.Update conclude(boolean checkpoint) {
        long now = clock.millis();
        boolean cheapNews = unreviewed > 0 && learner.cost() < CHEAP;
        ModelReport report =
                (mustCheckpoint || cheapNews || nextStepAt().orElse(Long.MAX_VALUE) <= now) ? review(now) : null;
        ModelWeights weights = learner.weights();
        boolean changed = !weights.equals(storedWeights);
        LabelCounts evidence = learner.evidence(now);
        ModelStateStore.Update update = new ModelStateStore.Update(
                learner.hyperparameters().id(),
                evidence,
                changed ? ModelCodec.packTightly(weights) : null,
                changed && (storedWeights != null || !evidence.equals(LabelCounts.NONE)),
                report,
                (checkpoint || mustCheckpoint) ? ModelCodec.packTightly(learner.save()) : null);
        storedWeights = weights;
        mustCheckpoint = false;
        return update;
    }

    private ModelReport review(long now) {
        if (learner.hasNews()) {
            learner.refit(now);
        }
        ModelReport report = learner.report(now);
        reviewed += unreviewed;
        unreviewed = 0;
        reviewedAt = clock.millis();
        reviewMillis = reviewedAt - now;
        return report;
    }
}
