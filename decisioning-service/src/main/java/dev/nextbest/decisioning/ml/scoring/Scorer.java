package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.common.condition.Facts;
import java.util.List;
import java.util.function.IntFunction;

/** A model's view of one customer. The facts are that customer's, about the offer. */
public interface Scorer {
    /** Stands in when there is no model. */
    Scorer NONE = new Scorer() {
        @Override
        public Prediction predict(ScoringTarget target, Facts facts) {
            return Prediction.NONE;
        }

        @Override
        public List<Contribution> explain(ScoringTarget target, Facts facts) {
            return List.of();
        }
    };

    /** May throw a {@link ScoringFailure}. */
    Prediction predict(ScoringTarget target, Facts facts);

    /** @param facts by the position of a target */
    default PredictionBatch predictAll(ScoringTargets scoringTargets, IntFunction<Facts> facts) {
        PredictionBatch predictions = new PredictionBatch(scoringTargets.targets.size());
        for (int i = 0; i < scoringTargets.targets.size(); i++) {
            Prediction prediction = predict(scoringTargets.targets.get(i), facts.apply(i));
            predictions.propensity()[i] = prediction.propensity();
            predictions.deviation()[i] = prediction.deviation();
        }
        return predictions;
    }

    /** Largest first. */
    List<Contribution> explain(ScoringTarget target, Facts facts);
}
