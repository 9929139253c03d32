package dev.nextbest.common.event;

import dev.nextbest.common.Ids;
import dev.nextbest.common.json.Json;
import java.time.Instant;
import java.util.UUID;

/** An event, serialised and addressed. */
public record Message(String topic, String key, String payload) {
    /** @param subject events with the same tenant and subject stay in order */
    public static Message of(Topic topic, String type, UUID tenantId, String subject, Instant occurredAt, Object data) {
        String key = subject.isEmpty() ? tenantId.toString() : tenantId + ":" + subject;
        return new Message(
                topic.kafkaName(),
                key,
                Json.write(new Event<>(Ids.next(), type, Event.VERSION, tenantId, occurredAt, data)));
    }
}
