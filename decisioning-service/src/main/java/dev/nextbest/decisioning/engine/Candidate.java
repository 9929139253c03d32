package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.decisioning.flow.Nodes;
import java.util.Comparator;
import java.util.List;

/** An offer that passed every check in at least one way, scored by the best of those. */
public record Candidate(OfferPlan plan, List<Option> options, Factors factors, double score, boolean mandatory) {
    /** Equal candidates keep the catalog's order, oldest first. */
    static final Comparator<Candidate> BEST_FIRST = Comparator.comparing(Candidate::mandatory)
            .thenComparingDouble(Candidate::score)
            .thenComparingInt(candidate -> candidate.plan().offer().priority())
            .reversed();

    static Candidate of(OfferPlan plan, List<Option> options, Gates gates, Nodes.Score scoring) {
        Factors factors = Factors.of(
                plan,
                options.get(0),
                options.stream().mapToDouble(gates::fit).max().orElseThrow());
        return new Candidate(plan, options, factors, gates.mandatory() ? 1 : factors.score(scoring), gates.mandatory());
    }

    /** Offers without a category are each a group of their own. */
    String group() {
        return requireNonNullElse(plan.target().categoryId(), plan.id());
    }
}
