package dev.nextbest.interaction.replica;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.json.StoredFormat;
import org.jspecify.annotations.Nullable;

/** As much of one of decisioning's entities as outcomes and summaries need. Which fields it has depends on its kind. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@StoredFormat("replicated-entity")
public record KnownEntity(
        String id,
        String name,
        @Nullable String offerId,
        @Nullable String channelId,
        @Nullable String placementId,
        @Nullable String categoryId,
        @Nullable String subCategoryId,
        @Nullable String slotType,
        @Nullable String channelType) {
    /** The kinds that are replicated. */
    public enum Kind {
        OFFER,
        CREATIVE,
        CHANNEL,
        PLACEMENT,
        SUB_CATEGORY
    }
}
