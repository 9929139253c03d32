package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.event.DecisionMade;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** What is kept of a decision: its inputs as they were, and the reply. */
record DecisionRecord(
        UUID tenantId,
        @Nullable String idempotencyKey,
        RecommendRequest request,
        ObjectNode profile,
        long seed,
        Recommendation reply) {
    DecisionMade toEvent() {
        return new DecisionMade(
                reply.recommendationId(),
                reply.customerId(),
                reply.meta().decidedAt(),
                request.fullContext(),
                reply.decisions().stream().map(RankedOffer::toEvent).toList());
    }
}
