package dev.nextbest.interaction.replica;

import org.jspecify.annotations.Nullable;

/** As much of one of decisioning's entities as an outcome needs. Only a creative has the three ids. */
public record KnownEntity(
        String id,
        String name,
        @Nullable String offerId,
        @Nullable String channelId,
        @Nullable String placementId) {
    /** The kinds that are replicated. */
    public enum Kind {
        OFFER,
        CREATIVE,
        CHANNEL,
        PLACEMENT
    }
}
