package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.common.condition.Facts;
import java.util.List;
import java.util.Map;

/**
 * Propensities that were worked out elsewhere, and come without explanations.
 *
 * @param otherwise for an offer that was not asked about
 */
public record GivenScores(Map<String, Double> byOffer, double otherwise) implements Scorer {
    @Override
    public Prediction predict(ScoringTarget target, Facts facts) {
        return new Prediction(byOffer.getOrDefault(target.offerId(), otherwise), 0);
    }

    @Override
    public List<Contribution> explain(ScoringTarget target, Facts facts) {
        return List.of();
    }
}
