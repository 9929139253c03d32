package dev.nextbest.decisioning.serving.recommend;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.Explanation;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import io.swagger.v3.oas.annotations.Hidden;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@Tag(name = "Recommend")
class DecisionsController {
    /** @param modelVersion null when scoring fell back to priority */
    record PastDecision(
            UUID recommendationId,
            String customerId,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String anonymousId,

            Instant decidedAt,
            Inputs inputs,
            long configurationVersion,
            String decisionFlowKey,
            int decisionFlowVersion,
            @Nullable String modelKey,
            @Nullable Long modelVersion,
            Recommendation.@Nullable ExperimentArm experiment,
            @JsonInclude(JsonInclude.Include.NON_NULL) Recommendation.@Nullable UpliftArm uplift,
            boolean controlGroup,
            boolean degradedScoring,
            long seed,
            List<RankedOffer> decisions,
            @Nullable List<Explanation> explanation) {}

    /** @param ledger as much of it as the policies and metrics read, with the offers' present categories */
    record Inputs(
            RecommendRequest request,
            ObjectNode profile,
            List<Ref> segments,
            Set<String> optedOut,
            ContactHistory ledger,
            ObjectNode eventMetrics) {
        static Inputs of(DecisionRecord.Inputs stored, CatalogSnapshot snapshot) {
            return new Inputs(
                    stored.request(),
                    stored.profile(),
                    stored.segments(),
                    stored.optedOut(),
                    stored.contactHistory().unpack(snapshot::target),
                    stored.eventMetrics());
        }
    }

    private final DecisionStore store;
    private final SnapshotCache snapshots;

    DecisionsController(DecisionStore store, SnapshotCache snapshots) {
        this.snapshots = snapshots;
        this.store = store;
    }

    @GetMapping("/api/v1/decisions/{recommendationId}")
    @Requires(Access.VIEWER)
    @Operation(summary = "A past decision, with all that it was made from")
    Mono<PastDecision> get(Caller caller, @PathVariable String recommendationId) {
        return store.require(caller.tenantId(), recommendationId)
                .zipWith(snapshots.current(caller.tenantId()), (decision, snapshot) -> {
                    Recommendation reply = decision.reply();
                    Recommendation.DecisionMeta meta = reply.meta();
                    return new PastDecision(
                            reply.recommendationId(),
                            reply.customerId(),
                            reply.anonymousId(),
                            meta.decidedAt(),
                            Inputs.of(decision.inputs(), snapshot),
                            meta.configurationVersion(),
                            meta.decisionFlowKey(),
                            meta.decisionFlowVersion(),
                            meta.model() == null ? null : meta.model().key(),
                            meta.model() == null ? null : meta.model().version(),
                            meta.experiment(),
                            meta.uplift(),
                            reply.controlGroup(),
                            reply.degradedScoring(),
                            decision.seed(),
                            reply.decisions(),
                            reply.explanation());
                });
    }

    /** Answers the interaction service when a decision's event has not reached it yet. */
    @Hidden
    @GetMapping("/internal/tenants/{tenantId}/decisions/{id}")
    @Requires(Access.SERVICE)
    Mono<DecisionMade> lookUp(@PathVariable UUID tenantId, @PathVariable String id) {
        return store.require(tenantId, id).map(DecisionRecord::toEvent);
    }

    /** A merge makes a visitor's decisions the customer's. */
    @Hidden
    @GetMapping("/internal/tenants/{tenantId}/decisions/{id}/owner")
    @Requires(Access.SERVICE)
    Mono<Map<String, String>> owner(@PathVariable UUID tenantId, @PathVariable UUID id) {
        return store.ownerOf(tenantId, id)
                .map(owner -> Map.of("customerKey", owner))
                .switchIfEmpty(Mono.error(() -> ApiException.notFound("There is no such decision.")));
    }
}
