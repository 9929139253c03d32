package dev.nextbest.decisioning.serving.recommend;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.storage.Lz4;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.ExampleBuilder;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * What is kept of a decision: its inputs as they were, and the reply.
 *
 * @param qualified the ordinals of the offers that passed every check, as a set of bits in Base64
 */
@StoredFormat("decision")
public record DecisionRecord(
        UUID tenantId,
        @Nullable String idempotencyKey,
        Inputs inputs,
        long seed,
        @Default("") String qualified,
        Recommendation reply) {
    /**
     * @param contactHistory empty if no policy or metric read it
     * @param eventMetrics the values of the metrics over events, by name
     */
    record Inputs(
            RecommendRequest request,
            ObjectNode profile,
            List<Ref> segments,
            Set<String> optedOut,
            @JsonProperty("ledger") ContactHistory.Packed contactHistory,
            @Default("{}") ObjectNode eventMetrics) {}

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
                inputs.request().fullContext());
    }

    /** Those that recommend recorded itself. */
    public Stream<ExampleBuilder.Progress> impressions() {
        return reply.decisions().stream()
                .filter(RankedOffer::impressionRecorded)
                .map(offer -> ExampleBuilder.Progress.shown(
                        offer.offerId(), offer.channelId(), reply.meta().decidedAt()));
    }

    public @Nullable String channelOf(String offerId) {
        return reply.decisions().stream()
                .filter(offer -> offer.offerId().equals(offerId))
                .findFirst()
                .map(RankedOffer::channelId)
                .orElse(null);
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
