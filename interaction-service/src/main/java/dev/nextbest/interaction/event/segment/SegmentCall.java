package dev.nextbest.interaction.event.segment;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.interaction.event.EventRequest;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * One message of Segment's tracking API. Its clients add fields from release to release, so those that are not read are passed over.
 *
 * @param sentAt that of its batch, if it has none of its own
 */
record SegmentCall(String type, JsonNode message, JsonNode sentAt) {
    private static final Set<String> ABOUT_IDENTITY = Set.of("identify", "alias");

    /** Trait names by which Segment's users repeat the user's id. */
    private static final Set<String> ID_TRAITS = Set.of("id", "userid", "customerid");

    static SegmentCall inBatch(JsonNode message, JsonNode batch) {
        return new SegmentCall(
                message.path("type").asString(message.path("action").asString("")),
                message,
                message.hasNonNull("sentAt") ? message.path("sentAt") : batch.path("sentAt"));
    }

    boolean isAboutIdentity() {
        return ABOUT_IDENTITY.contains(type);
    }

    /** Throws a 400 if it is none. */
    EventRequest toEvent(boolean fromBrowser) {
        ObjectNode event = switch (type) {
            case "track" ->
                Json.object()
                        .put(
                                "eventType",
                                text("event").orElseThrow(() -> ApiException.badRequest("event is required.")))
                        .set("properties", objectAt("properties"));
            case "page", "screen" ->
                Json.object().put("eventType", type).set("properties", beside("properties", "name", "category"));
            case "group" -> Json.object().put("eventType", type).set("properties", beside("traits", "groupId"));
            default -> throw ApiException.badRequest("type must be track, identify, page, screen, group or alias.");
        };
        if (!fromBrowser && text("userId").isEmpty() && text("anonymousId").isEmpty()) {
            throw ApiException.badRequest("userId or anonymousId is required.");
        }
        // A server's timestamp is taken as it is, since it may be that of an import. A device's clock is corrected.
        boolean corrected = fromBrowser || !message.hasNonNull("timestamp");

        return Binder.bindInput(
                event.put("customerId", text("userId").orElse(null))
                        .put("anonymousId", text("anonymousId").orElse(null))
                        .put("idempotencyKey", text("messageId").orElse(null))
                        .set(
                                "timestamp",
                                message.hasNonNull("timestamp")
                                        ? message.get("timestamp")
                                        : message.get("originalTimestamp"))
                        .set("sentAt", corrected && !sentAt.isMissingNode() ? sentAt : null),
                EventRequest.class);
    }

    /** The visitor that an identify or an alias merges. */
    Optional<String> visitor() {
        return text(type.equals("alias") ? "previousId" : "anonymousId");
    }

    ObjectNode traits() {
        ObjectNode traits = !message.has("traits") && message.at("/context/traits") instanceof ObjectNode ofContext
                ? ofContext.deepCopy()
                : objectAt("traits");
        return traits.without(traits.propertyNames().stream()
                .filter(name -> ID_TRAITS.contains(Text.fold(name)))
                .toList());
    }

    /** An id may be a number. */
    Optional<String> text(String field) {
        JsonNode value = message.path(field);
        if (value.isContainer() || value.isBoolean()) {
            throw ApiException.badRequest(field + " must be text.");
        }
        return Optional.of(value.isNull() ? "" : value.asString("")).filter(text -> !text.isBlank());
    }

    private ObjectNode beside(String object, String... fields) {
        ObjectNode properties = objectAt(object);
        Stream.of(fields)
                .filter(message::hasNonNull)
                .forEach(field -> properties.putIfAbsent(field, message.get(field)));
        return properties;
    }

    /** PHP writes an empty object as an empty list. */
    private ObjectNode objectAt(String field) {
        JsonNode value = message.path(field);
        if (value instanceof ObjectNode object) {
            return object.deepCopy();
        }
        if (value.isMissingNode() || value.isNull() || (value.isArray() && value.isEmpty())) {
            return Json.object();
        }
        throw ApiException.badRequest(field + " must be a JSON object.");
    }
}
