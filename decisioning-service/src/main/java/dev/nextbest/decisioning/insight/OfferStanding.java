package dev.nextbest.decisioning.insight;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.engine.Explanation;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.recommend.Hearing;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
        List<Explanation> all = hearing.decision().explain();
        return IntStream.range(0, all.size())
                .mapToObj(i -> of(requireNonNull(plans.get(all.get(i).offerId())), all.get(i), i + 1, hearing))
                .toList();
    }

    /** Throws a 404 for an offer that the tenant does not have. */
    static List<OfferStanding> of(List<String> offerIds, Hearing hearing) {
        List<Explanation> all = hearing.decision().explain();
        List<String> order = all.stream().map(Explanation::offerId).toList();
        return offerIds.stream()
                .map(hearing.snapshot()::requireOffer)
                .map(plan -> of(plan, all.get(order.indexOf(plan.id())), order.indexOf(plan.id()) + 1, hearing))
                .toList();
    }

    private static OfferStanding of(OfferPlan plan, Explanation explanation, int place, Hearing hearing) {
        List<Obstacle> obstacles = Pipeline.obstacles(plan, hearing.situation()).stream()
                .map(Obstacle::of)
                .toList();
        return new OfferStanding(
                plan.id(),
                explanation.offerName(),
                obstacles.isEmpty(),
                explanation.reason(),
                explanation.score(),
                explanation.verdict() == Explanation.Verdict.SELECTED ? place : null,
                obstacles.stream().filter(obstacle -> !obstacle.suppresses()).toList(),
                obstacles.stream().filter(Obstacle::suppresses).toList());
    }
}
