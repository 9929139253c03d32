package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.common.condition.Facts;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Propensities that were worked out elsewhere, and come without explanations.
 *
 * @param otherwise for an offer that was not asked about
 */
public record GivenScores(Map<String, Double> byOffer, double otherwise) implements Scorer {
    @Override
    public Prediction predict(String offerId, @Nullable String channelId, Facts facts) {
        return new Prediction(byOffer.getOrDefault(offerId, otherwise), 0);
    }

    @Override
    public List<Contribution> explain(String offerId, @Nullable String channelId, Facts facts) {
        return List.of();
    }
}
