package dev.nextbest.common.event;

import dev.nextbest.common.json.StoredFormat;
import java.time.Instant;
import java.util.UUID;
import tools.jackson.databind.node.ObjectNode;

/**
 * On {@link Topic#EVENTS}: something that a customer did, such as a purchase.
 *
 * @param customerKey a customer's id, or a visitor's key
 * @param revision the newest revision of the tenant's catalog for which a metric's backfill had begun when the event was stored. The
 *     metrics up to that revision count the event as it arrives, and those of later ones in their backfill.
 */
@StoredFormat("customer-event")
public record CustomerEvent(
        UUID id,
        String customerKey,
        String eventType,
        ObjectNode properties,
        boolean fromBrowser,
        Instant timestamp,
        Instant receivedAt,
        long revision) {
    public static final int MAX_TYPE_LENGTH = 255;

    public Message toMessage(UUID tenantId) {
        return Message.of(id, Topic.EVENTS, "event.recorded", tenantId, customerKey, receivedAt, this);
    }
}
