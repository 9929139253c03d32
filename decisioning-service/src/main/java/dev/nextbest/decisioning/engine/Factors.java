package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.condition.Value;
import dev.nextbest.decisioning.offer.Offer;
import java.util.Collections;
import java.util.List;

/** The four parts of a PRIE score, each from 0 to 1. */
public record Factors(double propensity, double relevance, double impact, double emphasis) {
    /** The propensity of an offer about which nothing has been learned. */
    private static final double UNINFORMED = 0.5;

    private static final double BASE_RELEVANCE = 0.4;
    private static final double RELEVANCE_PER_MATCH = 0.2;
    private static final List<FieldPath> WANTED_PRODUCT =
            List.of(FieldPath.require("context.productType", ""), FieldPath.require("customer.productType", ""));

    static Factors of(OfferPlan plan, boolean hasCreative, Situation situation) {
        Offer offer = plan.offer();
        int matches = (hasCreative ? 1 : 0)
                + (Collections.disjoint(situation.segments(), offer.tags()) ? 0 : 1)
                + (wantsProduct(offer, situation.facts()) ? 1 : 0);
        return new Factors(
                UNINFORMED, BASE_RELEVANCE + RELEVANCE_PER_MATCH * matches, plan.impact(), offer.priority() / 100.0);
    }

    double score() {
        return Math.pow(propensity, 0.4) * Math.pow(relevance, 0.2) * Math.pow(impact, 0.3) * Math.pow(emphasis, 0.1);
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
