package dev.nextbest.decisioning.analysis.replay;

import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.engine.CreativePlan;
import dev.nextbest.decisioning.engine.DecisionContext;
import dev.nextbest.decisioning.engine.SelectedOffer;
import dev.nextbest.decisioning.engine.StatedValues;
import dev.nextbest.decisioning.engine.Valuation;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.value.ValueEstimate;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import java.util.List;
import java.util.Objects;

/**
 * What a reply's offers are worth together, in money.
 *
 * @param method of its flow; under uplift the amount is only what the offers add
 * @param tooLittleData whether the valuation of one of them says so
 */
record ReplyWorth(double amount, NodeConfigs.ScoreMethod method, boolean tooLittleData) {

    static ReplyWorth of(DecisionResult result) {
        List<SelectedOffer> picks = result.decision().picks();
        return new ReplyWorth(
                picks.stream()
                        .mapToDouble(pick -> worth(pick, result.context()))
                        .sum(),
                result.context().flow().score().method(),
                picks.stream()
                        .map(pick -> pick.candidate().valuation())
                        .filter(Objects::nonNull)
                        .anyMatch(Valuation::tooLittleData));
    }

    boolean isUplift() {
        return method == NodeConfigs.ScoreMethod.UPLIFT;
    }

    /** An offer that was not ranked by money is valued in the same way, or a change of method would compare unlike sums. */
    private static double worth(SelectedOffer pick, DecisionContext context) {
        Valuation valuation = pick.candidate().valuation();
        if (valuation != null) {
            return valuation.expectedValue();
        }
        ValueEstimate value = StatedValues.estimate(
                pick.candidate().plan(), context.strategy().values().estimator());
        double baseline = context.flow().uplift() == null
                ? 0
                : context.strategy()
                        .scorer()
                        .predict(ScoringTarget.NO_OFFER, context.facts())
                        .propensity();
        double gain = pick.variant().ruleContext().propensity() * value.conversionShare() - baseline;
        CreativePlan creative = pick.variant().creative();
        return gain * value.amount() - (creative == null ? 0 : creative.cost());
    }
}
