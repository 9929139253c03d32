package dev.nextbest.common.event;

import dev.nextbest.common.Ids;
import dev.nextbest.common.json.Json;
import java.time.Instant;
import java.util.UUID;

/**
 * An event, serialised and addressed.
 *
 * @param traceparent "" unless its cause is traced
 */
public record Message(String topic, String key, String payload, String traceparent) {
    /** @param subject events with the same tenant and subject stay in order */
    public static Message of(Topic topic, String type, UUID tenantId, String subject, Instant occurredAt, Object data) {
        return of(Ids.next(), topic, type, tenantId, subject, occurredAt, data);
    }

    /** For an event that takes the id of what it is about. */
    public static Message of(
            UUID eventId, Topic topic, String type, UUID tenantId, String subject, Instant occurredAt, Object data) {
        String key = subject.isEmpty() ? tenantId.toString() : tenantId + ":" + subject;
        return new Message(
                topic.kafkaName(),
                key,
                Json.write(new Event<>(eventId, type, Event.VERSION, tenantId, occurredAt, data)),
                "");
    }

    /** As a part of this trace. */
    public Message in(String trace) {
        return new Message(topic, key, payload, trace);
    }
}
