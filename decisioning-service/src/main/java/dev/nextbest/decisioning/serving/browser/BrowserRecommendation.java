package dev.nextbest.decisioning.serving.browser;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.decisioning.catalog.offering.channel.Placement;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.serving.recommend.RankedOffer;
import dev.nextbest.decisioning.serving.recommend.Recommendation;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** What a browser gets of a {@link Recommendation}: what to show, and nothing that tells why. */
record BrowserRecommendation(UUID recommendationId, UUID interactionId, int count, List<BrowserOffer> decisions) {
    /** Whether the customer's values in the content are escaped as HTML. */
    enum ContentFormat {
        HTML,
        TEXT
    }

    record BrowserOffer(
            int rank,
            String offerId,
            String offerName,
            @Nullable String creativeId,
            @Nullable String channelId,
            @Nullable String placementId,
            @Nullable String placementName,
            ContentFormat contentFormat,
            ObjectNode content,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String contentError,

            boolean impressionRecorded) {}

    static BrowserRecommendation of(Recommendation reply, Catalog catalog) {
        return new BrowserRecommendation(
                reply.recommendationId(),
                reply.interactionId(),
                reply.count(),
                reply.decisions().stream().map(offer -> of(offer, catalog)).toList());
    }

    /** The cause of an error could quote a customer's value, and stays in the decision's record. */
    private static BrowserOffer of(RankedOffer offer, Catalog catalog) {
        boolean html = catalog.find(Creative.class, offer.creativeId())
                .filter(creative -> creative.spec().templateType().html())
                .isPresent();
        return new BrowserOffer(
                offer.rank(),
                offer.offerId(),
                offer.offerName(),
                offer.creativeId(),
                offer.channelId(),
                offer.placementId(),
                catalog.find(Placement.class, offer.placementId())
                        .map(placement -> placement.spec().name())
                        .orElse(null),
                html ? ContentFormat.HTML : ContentFormat.TEXT,
                offer.content(),
                offer.contentError() == null
                        ? null
                        : "The creative could not be rendered. The decision's record says why.",
                offer.impressionRecorded());
    }
}
