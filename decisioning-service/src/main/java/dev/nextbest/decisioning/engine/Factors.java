package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The parts of a score, each from 0 to 1.
 *
 * @param fit what the match rules that failed have left of the score
 */
public record Factors(double propensity, double relevance, double impact, double emphasis, double fit) {
    static final int MAX_MATCHES = 3;

    private static final double BASE_RELEVANCE = 0.4;
    private static final double RELEVANCE_PER_MATCH = 0.2;
    private static final List<FieldPath> WANTED_PRODUCT =
            List.of(FieldPath.require("context.productType", ""), FieldPath.require("customer.productType", ""));

    static double relevance(int matches) {
        return BASE_RELEVANCE + RELEVANCE_PER_MATCH * matches;
    }

    static double emphasis(OfferPlan plan) {
        return plan.offer().priority() / 100.0;
    }

    static Stream<String> wantedProducts(Facts facts) {
        return WANTED_PRODUCT.stream().map(facts::get).filter(Objects::nonNull).map(Value::text);
    }

    double score(NodeConfigs.Score scoring) {
        NodeConfigs.Weights weights = scoring.exponents();
        return fit
                * (Math.pow(propensity, weights.propensityWeight())
                        * Math.pow(relevance, weights.relevanceWeight())
                        * Math.pow(impact, weights.impactWeight())
                        * Math.pow(emphasis, weights.emphasisWeight()));
    }
}
