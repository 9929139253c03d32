package dev.nextbest.decisioning.engine;

import java.util.Comparator;
import java.util.List;

/** An offer that passed every check, with its score and the creatives that fit the request. */
public record Candidate(
        OfferPlan plan, List<CreativePlan> creatives, Factors factors, double score, boolean mandatory) {
    /** Equal candidates keep the catalog's order, oldest first. */
    static final Comparator<Candidate> BEST_FIRST = Comparator.comparing(Candidate::mandatory)
            .thenComparingDouble(Candidate::score)
            .thenComparingInt(candidate -> candidate.plan().offer().priority())
            .reversed();

    static Candidate of(OfferPlan plan, List<CreativePlan> creatives, Situation situation) {
        Factors factors = Factors.of(plan, !creatives.isEmpty(), situation);
        boolean mandatory = plan.offer().mandatoryAt(situation.now().toInstant());
        return new Candidate(plan, creatives, factors, mandatory ? 1 : factors.score(), mandatory);
    }
}
