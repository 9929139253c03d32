package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.common.condition.Facts;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A model's view of one customer. The facts are that customer's, about the offer. */
public interface Scorer {
    /** Stands in when there is no model. */
    Scorer NONE = new Scorer() {
        @Override
        public Prediction predict(String offerId, @Nullable String channelId, Facts facts) {
            return Prediction.NONE;
        }

        @Override
        public List<Contribution> explain(String offerId, @Nullable String channelId, Facts facts) {
            return List.of();
        }
    };

    /** May throw a {@link ScoringFailure}. */
    Prediction predict(String offerId, @Nullable String channelId, Facts facts);

    /** @param facts by the position of a target */
    default PredictionBatch predictAll(ScoringTargets scoringTargets, IntFunction<Facts> facts) {
        PredictionBatch predictions = new PredictionBatch(scoringTargets.targets.size());
        for (int i = 0; i < scoringTargets.targets.size(); i++) {
            Prediction prediction = predict(
                    scoringTargets.targets.get(i).offerId(),
                    scoringTargets.targets.get(i).channelId(),
                    facts.apply(i));
            predictions.propensity()[i] = prediction.propensity();
            predictions.deviation()[i] = prediction.deviation();
        }
        return predictions;
    }

    /** Largest first. */
    List<Contribution> explain(String offerId, @Nullable String channelId, Facts facts);
}
