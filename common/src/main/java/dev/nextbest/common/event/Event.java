package dev.nextbest.common.event;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import java.time.Instant;
import java.util.UUID;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The envelope of every record on a {@link Topic}.
 *
 * @param eventId the same on every delivery
 * @param version of the format; it rises only when an older reader would misread the event
 */
@StoredFormat("event")
public record Event<T>(UUID eventId, String type, int version, UUID tenantId, Instant occurredAt, T data) {
    static final int VERSION = 1;

    /** A newer release wrote the event, in a later version or with an enum value that this one does not know. */
    static final class TooNew extends RuntimeException {
        TooNew(String message) {
            super(message, null, false, false);
        }
    }

    public Event<T> with(T otherData) {
        return new Event<>(eventId, type, version, tenantId, occurredAt, otherData);
    }

    /** Throws {@link TooNew}, or a 400 for what no release could read. */
    static <T> Event<T> read(byte[] json, Class<T> dataType) {
        return Binder.<Event<T>>readComplete(
                        json, Json.MAPPER.getTypeFactory().constructParametricType(Event.class, dataType))
                .filter(event -> event.version <= VERSION)
                .orElseGet(() -> readWithCare(json, dataType));
    }

    private static <T> Event<T> readWithCare(byte[] json, Class<T> dataType) {
        try {
            return bind(Json.MAPPER.readTree(json), dataType);
        } catch (JacksonException malformed) {
            throw ApiException.badRequest("The event is not valid JSON: " + malformed.getOriginalMessage());
        } catch (ApiException refusal) {
            throw refusal.isForNewerRelease() ? new TooNew(refusal.getMessage()) : refusal;
        }
    }

    private static <T> Event<T> bind(JsonNode json, Class<T> dataType) {
        Event<?> envelope = Binder.bindStored(json, Raw.class).event();
        if (envelope.version > VERSION) {
            throw new TooNew("Event version %d is newer than this service".formatted(envelope.version));
        }
        T data = Binder.bindStored((JsonNode) envelope.data, dataType);
        return new Event<>(
                envelope.eventId, envelope.type, envelope.version, envelope.tenantId, envelope.occurredAt, data);
    }

    private record Raw(UUID eventId, String type, int version, UUID tenantId, Instant occurredAt, ObjectNode data) {
        Event<ObjectNode> event() {
            return new Event<>(eventId, type, version, tenantId, occurredAt, data);
        }
    }
}
