package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.decisioning.ledger.Ledger;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** What is kept of a decision: its inputs as they were, and the reply. */
record DecisionRecord(UUID tenantId, @Nullable String idempotencyKey, Inputs inputs, long seed, Recommendation reply) {
    /** @param ledger empty if no policy or metric read it */
    record Inputs(
            RecommendRequest request, ObjectNode profile, List<Ref> segments, Set<String> optedOut, Ledger ledger) {}

    DecisionMade toEvent() {
        return new DecisionMade(
                reply.recommendationId(),
                reply.customerId(),
                reply.meta().decidedAt(),
                inputs.request().fullContext(),
                reply.decisions().stream().map(RankedOffer::toEvent).toList());
    }
}
