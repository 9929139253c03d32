package dev.nextbest.decisioning.learning;

import dev.nextbest.decisioning.fit.AdditiveFit;
import dev.nextbest.decisioning.fit.CountingFit;
import dev.nextbest.decisioning.fit.Sample;
import dev.nextbest.decisioning.fit.Weights;
import java.util.List;

/**
 * All of a model's settings that affect what it learns.
 *
 * @param id finds a scorecard's rating in a lesson
 * @param prior a bandit's, or naive Bayes' smoothing
 * @param learns false for a model that only keeps track of how well it predicts
 */
public record Recipe(
        String id, ModelType type, CountingFit.Arm prior, Predictors predictors, long windowMillis, boolean learns) {
    /** Of an offer that epsilon-greedy has not tried: it is taken to be a sure thing. */
    private static final CountingFit.Arm SURE = new CountingFit.Arm(1, 1e-9);

    public Weights fit(Sample sample) {
        return switch (type) {
            case ADAPTIVE ->
                sample.size() == 0
                        ? Weights.UNINFORMED
                        : AdditiveFit.flexible(sample, predictors.allowed()).weights();
            case LOGISTIC_REGRESSION ->
                sample.size() == 0
                        ? Weights.UNINFORMED
                        : AdditiveFit.linear(sample, predictors.allowed()).weights();
            case BAYESIAN -> CountingFit.naiveBayes(sample, predictors.allowed(), prior.alpha());
            case THOMPSON_BANDIT -> CountingFit.rates(CountingFit.arms(sample, prior), prior);
            case EPSILON_GREEDY -> CountingFit.rates(CountingFit.arms(sample, prior), SURE);
            case SCORECARD -> Weights.UNINFORMED;
        };
    }

    public Knowledge blank() {
        return new Knowledge(fit(new Sample(List.of(), List.of(), List.of())), Evidence.NONE);
    }
}
