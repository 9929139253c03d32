package dev.nextbest.interaction.event;

import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.web.IdempotencyKey;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * An event as it is reported.
 *
 * @param anonymousId names a visitor. Beside a {@code customerId} it is only stored with the event.
 * @param sentAt by the same clock as {@code timestamp}, which is then corrected by that clock's error
 */
public record EventRequest(
        @NotBlank @Size(min = 1, max = CustomerEvent.MAX_TYPE_LENGTH)
        String eventType,

        @Nullable @Size(min = 1, max = Customer.MAX_ID_LENGTH)
        String customerId,

        @Nullable @Size(min = 1, max = Customer.MAX_ID_LENGTH)
        String anonymousId,

        @Nullable Instant timestamp,
        @Nullable Instant sentAt,
        @Default("{}") ObjectNode properties,
        @Nullable @Size(max = IdempotencyKey.MAX_LENGTH) String idempotencyKey) {
    public EventRequest {
        eventType = Customer.plainId(eventType);
        customerId = Customer.wantedId(customerId);
        idempotencyKey = idempotencyKey == null || idempotencyKey.isBlank() ? null : idempotencyKey;
    }

    /** Takes Nextbest's own form, and a CloudEvent. Throws a 400 for anything else. */
    static EventRequest of(JsonNode item) {
        return Binder.bindInput(CloudEvents.isOne(item) ? CloudEvents.toRequest(item) : item, EventRequest.class);
    }

    EventRequest withKeyUnlessGiven(Optional<String> key) {
        return idempotencyKey != null
                ? this
                : new EventRequest(eventType, customerId, anonymousId, timestamp, sentAt, properties, key.orElse(null));
    }
}
