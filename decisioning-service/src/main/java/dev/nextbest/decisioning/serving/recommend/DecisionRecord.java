package dev.nextbest.decisioning.serving.recommend;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.storage.Lz4;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.learner.Presentation;
import dev.nextbest.decisioning.state.model.EndpointRequest;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.LabeledOffer;
import dev.nextbest.decisioning.training.OfferProgress;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * What is kept of a decision: its inputs as they were, and the reply.
 *
 * @param qualified the ordinals of the offers that passed every check, as a set of bits in Base64
 * @param creativeChances by creative, for the offers of the reply whose creatives were learned
 */
@StoredFormat("decision")
public record DecisionRecord(
        UUID tenantId,
        @Nullable String idempotencyKey,
        Inputs inputs,
        long seed,
        @Default("") String qualified,

        @JsonInclude(JsonInclude.Include.NON_EMPTY) @Default("{}")
        Map<String, Double> creativeChances,

        Recommendation reply) {
    /**
     * @param contactHistory empty if no policy or metric read it
     * @param eventMetrics the values of the metrics over events, by name
     * @param metrics those of the others
     */
    record Inputs(
            RecommendRequest request,
            ObjectNode profile,
            List<Ref> segments,
            Set<String> optedOut,
            @JsonProperty("ledger") ContactHistory.Packed contactHistory,
            @Default("{}") ObjectNode eventMetrics,
            @Default("{}") HistoryFeatures history,
            @Default("{}") ObjectNode metrics) {}

    public static DecisionRecord unpack(byte[] stored) {
        return Binder.bindStored(Lz4.expand(stored), DecisionRecord.class);
    }

    byte[] pack() {
        return Lz4.compress(Json.MAPPER.writeValueAsBytes(this));
    }

    public DecisionFeatures decisionFeatures() {
        return new DecisionFeatures(
                reply.recommendationId(),
                reply.meta().decidedAt(),
                inputs.profile(),
                inputs.request().attributes(),
                inputs.request().fullContext(),
                inputs.history(),
                inputs.metrics().deepCopy().setAll(inputs.eventMetrics()));
    }

    /** Those that recommend recorded itself. */
    public Stream<LabeledOffer> impressions() {
        return reply.decisions().stream()
                .filter(RankedOffer::impressionRecorded)
                .map(offer -> labeled(progressOf(offer, null)));
    }

    /** In an uplift flow, the reply as a whole awaits the goal. It goes by its first offer, or by none. */
    Optional<LabeledOffer> treatment() {
        return Optional.ofNullable(reply.meta().uplift())
                .map(uplift -> labeled(
                        reply.decisions().isEmpty()
                                ? OfferProgress.shown(
                                        ActionSpace.NO_OFFER,
                                        null,
                                        Presentation.UNKNOWN,
                                        reply.meta().decidedAt(),
                                        uplift.goalId())
                                : progressOf(reply.decisions().get(0), uplift.goalId())));
    }

    public Optional<RankedOffer> offer(String offerId) {
        return reply.decisions().stream()
                .filter(offer -> offer.offerId().equals(offerId))
                .findFirst();
    }

    public Presentation presentationOf(RankedOffer offer) {
        int slot = 0;
        for (RankedOffer other : reply.decisions()) {
            boolean samePlace = Objects.equals(other.channelId(), offer.channelId())
                    && Objects.equals(other.placementId(), offer.placementId());
            slot += samePlace && other.rank() < offer.rank() ? 1 : 0;
        }
        return new Presentation(offer.creativeId(), offer.placementId(), slot);
    }

    private OfferProgress progressOf(RankedOffer offer, @Nullable String goalId) {
        return OfferProgress.shown(
                offer.offerId(),
                offer.channelId(),
                presentationOf(offer),
                reply.meta().decidedAt(),
                goalId);
    }

    private LabeledOffer labeled(OfferProgress progress) {
        return LabeledOffer.of(reply.recommendationId(), reply.customerKey(), progress, true, null);
    }

    /** The customer as they were, and the offers that qualified as they are now. */
    public EndpointRequest toEndpointRequest(CatalogSnapshot snapshot) {
        Facts then = Facts.of(
                inputs.profile(),
                inputs.request().attributes(),
                inputs.request().fullContext(),
                reply.meta().decidedAt().atZone(snapshot.zone()));
        return EndpointRequest.of(reply.customerKey(), then, snapshot.offersAmong(qualifiedOffers()));
    }

    BitSet qualifiedOffers() {
        return BitSet.valueOf(Base64.getDecoder().decode(qualified));
    }

    DecisionMade toEvent() {
        return new DecisionMade(
                reply.recommendationId(),
                reply.customerKey(),
                reply.meta().decidedAt(),
                inputs.request().fullContext(),
                reply.decisions().stream().map(RankedOffer::toEvent).toList());
    }
}
