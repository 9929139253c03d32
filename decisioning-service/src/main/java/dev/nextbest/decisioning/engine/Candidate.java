package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.decisioning.flow.Nodes;
import java.util.Comparator;
import java.util.List;

/**
 * An offer that passed every check in at least one way. Its fit is the best of those ways, and its propensity their mean.
 *
 * @param deviation the model's doubt about the propensity, in log-odds
 */
public record Candidate(
        OfferPlan plan, List<Option> options, Factors factors, double deviation, double score, boolean mandatory) {
    /** Equal candidates keep the catalog's order, oldest first. */
    static final Comparator<Candidate> BEST_FIRST = Comparator.comparing(Candidate::mandatory)
            .thenComparingDouble(Candidate::score)
            .thenComparingInt(candidate -> candidate.plan().offer().priority())
            .reversed();

    static Candidate of(OfferPlan plan, List<Option> options, Gates gates, Nodes.Score scoring) {
        double fit = 0;
        double propensity = 0;
        double deviation = 0;
        for (Option option : options) {
            fit = Math.max(fit, gates.fit(option));
            propensity += option.trial().propensity();
            deviation = Math.max(deviation, option.deviation());
        }
        Factors factors = Factors.of(plan, options.get(0), propensity / options.size(), fit);
        return new Candidate(
                plan, options, factors, deviation, gates.mandatory() ? 1 : factors.score(scoring), gates.mandatory());
    }

    /** Offers without a category are each a group of their own. */
    String group() {
        return requireNonNullElse(plan.target().categoryId(), plan.id());
    }
}
