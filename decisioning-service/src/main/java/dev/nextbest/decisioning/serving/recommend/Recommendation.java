package dev.nextbest.decisioning.serving.recommend;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.decisioning.engine.Explanation;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link RecommendRequest}.
 *
 * @param interactionId the same as {@code recommendationId}
 * @param customerId empty for a visitor, who has an {@code anonymousId}
 * @param explanation only with {@code explain}
 */
public record Recommendation(
        UUID recommendationId,
        UUID interactionId,
        String customerId,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String anonymousId,
        int count,
        List<RankedOffer> decisions,
        boolean controlGroup,
        boolean degradedScoring,
        DecisionMeta meta,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Explanation> explanation) {
    public String customerKey() {
        return anonymousId == null ? customerId : Visitor.keyOf(anonymousId);
    }

    /**
     * @param knownCustomer false when no profile is stored, so that only the request's attributes counted
     * @param configurationVersion the catalog's revision
     * @param model null when scoring fell back to priority
     * @param uplift only where the flow ranks by uplift
     */
    public record DecisionMeta(
            Instant decidedAt,
            boolean dryRun,
            boolean knownCustomer,
            String decisionFlowKey,
            int decisionFlowVersion,
            long configurationVersion,
            int totalCandidates,
            int qualified,
            @Nullable ModelUsed model,
            @Nullable ExperimentArm experiment,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            UpliftArm uplift) {}

    /** @param control whether the customer is in the flow's control group, which gets no offer */
    public record UpliftArm(String goalId, boolean control) {}

    /** @param id null for the default model until the models have been listed */
    public record ModelUsed(@Nullable String id, String key, long version) {}

    /** @param arm "__champion__", "__holdout__" or a challenger's key */
    public record ExperimentArm(String id, String key, String arm) {}
}
