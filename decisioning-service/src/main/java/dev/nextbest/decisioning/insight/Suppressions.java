package dev.nextbest.decisioning.insight;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.recommend.Hearing;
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

    static Suppressions in(Hearing hearing) {
        return new Suppressions(
                hearing.request().customerId(),
                hearing.situation().now().toInstant(),
                hearing.situation().consent().optedOut(),
                hearing.snapshot().offers().stream()
                        .filter(plan -> plan.stopped() == null)
                        .flatMap(plan -> of(plan, hearing))
                        .distinct()
                        .toList());
    }

    private static Stream<Suppression> of(OfferPlan plan, Hearing hearing) {
        return Pipeline.obstaclesByOption(plan, hearing.situation()).entrySet().stream()
                .flatMap(option -> option.getValue().stream()
                        .map(Obstacle::of)
                        .filter(Obstacle::suppresses)
                        .map(cause -> new Suppression(
                                plan.id(), plan.offer().name(), option.getKey().channelId(), cause)));
    }
}
