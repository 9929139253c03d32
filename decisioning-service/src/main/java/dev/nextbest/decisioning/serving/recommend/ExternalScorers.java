package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.ml.scoring.Contribution;
import dev.nextbest.decisioning.ml.scoring.Prediction;
import dev.nextbest.decisioning.ml.scoring.PredictionBatch;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.scoring.ScoringTargets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * The imported models and endpoints that are ready to score for a request. A decision that calls for another is degraded.
 *
 * @param byModel by {@link ModelPlan#stateId}
 */
record ExternalScorers(Map<String, Supplier<Scorer>> byModel) {
    static final ExternalScorers NONE = new ExternalScorers(Map.of());

    /** A failure while the candidates are scored degrades the decision. One while another offer is explained must not undo it. */
    private record ForDecision(Scorer model) implements Scorer {
        @Override
        public PredictionBatch predictAll(ScoringTargets targets, IntFunction<Facts> facts) {
            return model.predictAll(targets, facts);
        }

        @Override
        public Prediction predict(ScoringTarget target, Facts facts) {
            try {
                return model.predict(target, facts);
            } catch (ScoringFailure failure) {
                return Prediction.NONE;
            }
        }

        @Override
        public List<Contribution> explain(ScoringTarget target, Facts facts) {
            return model.explain(target, facts);
        }
    }

    static ExternalScorers only(ModelPlan plan, Scorer scorer) {
        return new ExternalScorers(Map.of(plan.stateId(), () -> scorer));
    }

    Optional<Scorer> of(ModelPlan plan) {
        return Optional.ofNullable(byModel.get(plan.stateId())).map(scorers -> new ForDecision(scorers.get()));
    }
}
