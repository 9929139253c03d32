package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.condition.Value;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.offer.Offer;
import java.util.Collections;
import java.util.List;

/**
 * The parts of a score, each from 0 to 1.
 *
 * @param fit what the match rules that failed have left of the score
 */
public record Factors(double propensity, double relevance, double impact, double emphasis, double fit) {

    private static final double BASE_RELEVANCE = 0.4;
    private static final double RELEVANCE_PER_MATCH = 0.2;
    private static final List<FieldPath> WANTED_PRODUCT =
            List.of(FieldPath.require("context.productType", ""), FieldPath.require("customer.productType", ""));

    static Factors of(OfferPlan plan, Option option, double propensity, double fit) {
        Offer offer = plan.offer();
        Trial trial = option.trial();
        int matches = (option.creative() == null ? 0 : 1)
                + (Collections.disjoint(trial.segments(), offer.tags()) ? 0 : 1)
                + (wantsProduct(offer, trial.facts()) ? 1 : 0);
        return new Factors(
                propensity,
                BASE_RELEVANCE + RELEVANCE_PER_MATCH * matches,
                plan.impact(),
                offer.priority() / 100.0,
                fit);
    }

    double score(Nodes.Score scoring) {
        Nodes.Weights weights = scoring.formula();
        return fit
                * switch (scoring.method()) {
                    case PRIORITY_WEIGHTED -> emphasis;
                    case PROPENSITY -> propensity;
                    case FORMULA ->
                        Math.pow(propensity, weights.propensityWeight())
                                * Math.pow(relevance, weights.relevanceWeight())
                                * Math.pow(impact, weights.impactWeight())
                                * Math.pow(emphasis, weights.emphasisWeight());
                };
    }

    private static boolean wantsProduct(Offer offer, Facts facts) {
        for (FieldPath field : WANTED_PRODUCT) {
            Value wanted = facts.get(field);
            if (wanted != null && wanted.text().equalsIgnoreCase(offer.productType())) {
                return true;
            }
        }
        return false;
    }
}
