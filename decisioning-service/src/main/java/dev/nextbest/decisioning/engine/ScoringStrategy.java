package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.value.OfferValues;
import org.jspecify.annotations.Nullable;

/**
 * How one customer's offers are scored, and whether other offers than the best are tried.
 *
 * @param creativeScorer null draws even learned creatives by their weights
 * @param control whether the customer is in a control group, and so gets no offer
 */
public record ScoringStrategy(
        NodeConfigs.Score scoring,
        Scorer scorer,
        Exploration exploration,
        @Nullable Scorer creativeScorer,
        OfferValues values,
        boolean control) {
    /** With one model for everything. */
    public static ScoringStrategy of(
            NodeConfigs.Score scoring, Scorer scorer, Exploration exploration, OfferValues values) {
        return new ScoringStrategy(scoring, scorer, exploration, scorer, values, false);
    }

    /** Without a model: every propensity is 0.5, and the best offer always wins. */
    public static ScoringStrategy uninformed(NodeConfigs.Score scoring, boolean control) {
        return new ScoringStrategy(scoring, Scorer.NONE, Exploration.NONE, null, OfferValues.NONE, control);
    }

    /** Chance has no use where the propensity has no say. */
    boolean explores() {
        return !exploration.equals(Exploration.NONE) && scoring.exponents().propensityWeight() > 0;
    }
}
