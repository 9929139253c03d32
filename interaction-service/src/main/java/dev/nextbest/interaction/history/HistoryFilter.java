package dev.nextbest.interaction.history;

import dev.nextbest.common.Ids;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.TimeRange;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Which rows of a tenant's history are wanted. Null does not filter. */
record HistoryFilter(
        UUID tenantId,
        @Nullable String customerKey,
        @Nullable String offerId,
        @Nullable String creativeId,
        @Nullable String type,
        TimeRange range) {
    Where ofAnyCustomer() {
        return counts().and("occurred_at >= ?", range.from()).and("occurred_at <= ?", range.to());
    }

    /** The running counts know neither customers nor times. */
    boolean hasRunningCount() {
        return customerKey == null && range.equals(TimeRange.ALL);
    }

    /** The part that the running counts can answer. */
    Where counts() {
        return Where.tenant(tenantId)
                .and("offer_id = ?", uuid(offerId))
                .and("creative_id = ?", uuid(creativeId))
                .and("type = ?", type);
    }

    /** Text that is no id matches nothing. */
    private static @Nullable UUID uuid(@Nullable String id) {
        return id == null
                ? null
                : Ids.parse(id).filter(parsed -> parsed.version() != 0).orElse(new UUID(-1, -1));
    }
}
