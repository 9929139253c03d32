package dev.nextbest.decisioning.insight;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.engine.Explanation;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.recommend.Hearing;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where one offer stands with one customer.
 *
 * @param eligible whether it passes every check by itself
 * @param rank null if a reply of 50 would not have it, which for an eligible offer may be because others fill a cap
 */
record OfferStanding(
        String offerId,
        String offerName,
        boolean eligible,
        String primaryReason,
        @Nullable Double score,
        @Nullable Integer rank,
        List<Obstacle> failedRules,
        List<Obstacle> blockedPolicies) {

    /** In the order of the decision's own explanation. */
    static List<OfferStanding> allIn(Hearing hearing) {
        Map<String, OfferPlan> plans =
                hearing.snapshot().offers().stream().collect(Collectors.toMap(OfferPlan::id, plan -> plan));
        List<OfferStanding> standings = new ArrayList<>();
        for (Explanation explanation : hearing.decision().explain()) {
            List<Obstacle> obstacles =
                    Pipeline.obstacles(requireNonNull(plans.get(explanation.offerId())), hearing.situation()).stream()
                            .map(Obstacle::of)
                            .toList();
            standings.add(new OfferStanding(
                    explanation.offerId(),
                    explanation.offerName(),
                    obstacles.isEmpty(),
                    explanation.reason(),
                    explanation.score(),
                    explanation.verdict() == Explanation.Verdict.SELECTED ? standings.size() + 1 : null,
                    obstacles.stream()
                            .filter(obstacle -> !obstacle.suppresses())
                            .toList(),
                    obstacles.stream().filter(Obstacle::suppresses).toList()));
        }
        return standings;
    }
}
