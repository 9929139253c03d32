package dev.nextbest.common.event;

import dev.nextbest.common.json.StoredFormat;
import java.time.Instant;
import java.util.UUID;

/** On {@link Topic#MERGES}: the visitor's records that were received up to {@code mergedAt} are the customer's. */
@StoredFormat("merge-event")
public record VisitorMerged(String visitorKey, String customerId, Instant mergedAt) {
    public Message toMessage(UUID tenantId) {
        return Message.of(Topic.MERGES, "visitor.merged", tenantId, customerId, mergedAt, this);
    }
}
