package dev.nextbest.decisioning.analysis.customer;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.decisioning.engine.DecisionEngine;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The policies, opt-outs and budgets that hold offers back from a customer now. */
record Suppressions(String customerId, Instant evaluatedAt, Set<String> optedOut, List<Suppression> suppressions) {

    record Suppression(
            String offerId,
            String offerName,
            @Nullable String channelId,
            @JsonUnwrapped Obstacle cause) {}

    static Suppressions in(DecisionResult result) {
        return new Suppressions(
                result.request().customerKey(),
                result.context().now().toInstant(),
                result.context().consent().optedOut(),
                result.snapshot().offers().stream()
                        .filter(plan -> plan.stopped() == null)
                        .flatMap(plan -> of(plan, result))
                        .distinct()
                        .toList());
    }

    private static Stream<Suppression> of(OfferPlan plan, DecisionResult result) {
        return DecisionEngine.obstaclesByOption(plan, result.context()).entrySet().stream()
                .flatMap(option -> option.getValue().stream()
                        .map(Obstacle::of)
                        .filter(Obstacle::suppresses)
                        .map(cause -> new Suppression(
                                plan.id(), plan.offer().name(), option.getKey().channelId(), cause)));
    }
}
