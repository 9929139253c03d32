package dev.nextbest.decisioning.recommend;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.decisioning.engine.Explanation;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link RecommendRequest}.
 *
 * @param interactionId the same as {@code recommendationId}
 * @param explanation only with {@code explain}
 */
record Recommendation(
        UUID recommendationId,
        UUID interactionId,
        String customerId,
        int count,
        List<RankedOffer> decisions,
        boolean controlGroup,
        boolean degradedScoring,
        DecisionMeta meta,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Explanation> explanation) {

    /**
     * @param knownCustomer false when no profile is stored, so that only the request's attributes counted
     * @param configurationVersion the catalog's revision
     */
    record DecisionMeta(
            Instant decidedAt,
            boolean dryRun,
            boolean knownCustomer,
            String decisionFlowKey,
            int decisionFlowVersion,
            long configurationVersion,
            int totalCandidates,
            int qualified) {}
}
