package dev.nextbest.decisioning.ml.learner;

import dev.nextbest.decisioning.ml.regression.AdditiveLogisticFit;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.regression.TrainingSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All of a model's settings that affect what it learns.
 *
 * @param id finds a scorecard's rating in a training example
 * @param prior a bandit's, or naive Bayes' smoothing
 * @param learns false for a model that only keeps track of how well it predicts
 * @param goalId set for a model of uplift, which predicts that goal with each offer and with none
 */
public record Hyperparameters(
        String id,
        ModelType type,
        CountingFit.Arm prior,
        Predictors predictors,
        long windowMillis,
        boolean learns,
        @Nullable String goalId) {
    /** Of the model that every tenant has. */
    public static final String DEFAULT_ID = "default";

    /** Of an offer that epsilon-greedy has not tried: it is taken to be a sure thing. */
    private static final CountingFit.Arm SURE = new CountingFit.Arm(1, 1e-9);

    public ModelWeights fit(TrainingSet sample) {
        return switch (type) {
            case ADAPTIVE ->
                sample.size() == 0
                        ? ModelWeights.UNINFORMED
                        : AdditiveLogisticFit.flexible(sample, predictors.allowed())
                                .weights();
            case LOGISTIC_REGRESSION ->
                sample.size() == 0
                        ? ModelWeights.UNINFORMED
                        : AdditiveLogisticFit.linear(sample, predictors.allowed())
                                .weights();
            case BAYESIAN -> CountingFit.naiveBayes(sample, predictors.allowed(), prior.alpha());
            case THOMPSON_BANDIT -> CountingFit.rates(CountingFit.arms(sample, prior), prior);
            case EPSILON_GREEDY -> CountingFit.rates(CountingFit.arms(sample, prior), SURE);
            case SCORECARD, ONNX_IMPORTED, EXTERNAL_ENDPOINT -> ModelWeights.UNINFORMED;
        };
    }

    public TrainedModel blank() {
        return new TrainedModel(fit(new TrainingSet(List.of(), List.of(), List.of())), LabelCounts.NONE);
    }

    /** A model of uplift learns from its own decisions, and by regression even where this one does not. */
    public Hyperparameters forGoal(String goal) {
        return new Hyperparameters(
                id + "/" + goal,
                type.isRegression() ? type : ModelType.ADAPTIVE,
                prior,
                predictors,
                windowMillis,
                true,
                goal);
    }

    /** The default model's values serve every flow, so that models which compete are judged on their propensities alone. */
    boolean learnsValues() {
        return goalId != null || id.equals(DEFAULT_ID);
    }
}
