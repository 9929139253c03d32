package dev.nextbest.interaction.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.web.IdempotencyKey;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.springframework.web.util.UriUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads CloudEvents 1.0. One in binary mode, whose attributes are headers, is first turned into its JSON form. */
final class CloudEvents {
    private CloudEvents() {}

    static boolean isOne(JsonNode item) {
        return item.has("specversion");
    }

    /**
     * Empty unless the headers are those of a CloudEvent. Data that is no JSON is kept in Base64, so that it is refused like any other fault.
     *
     * @param prefix of the attributes' headers: "ce-" in HTTP, and "ce_" in Kafka
     * @param decode undoes the transport's encoding of a header's value
     */
    static Optional<ObjectNode> ofBinary(
            Map<String, String> headers, String prefix, UnaryOperator<String> decode, byte[] data) {
        ObjectNode event = Json.object();
        headers.forEach((name, value) -> {
            if (name.regionMatches(true, 0, prefix, 0, prefix.length())) {
                event.put(name.substring(prefix.length()).toLowerCase(Locale.ROOT), decode.apply(value));
            }
        });
        if (!isOne(event)) {
            return Optional.empty();
        }
        try {
            return Optional.of(data.length == 0 ? event : event.set("data", JsonInput.parse(data)));
        } catch (ApiException noJson) {
            return Optional.of(event.put("data_base64", Base64.getEncoder().encodeToString(data)));
        }
    }

    /** HTTP carries them percent-encoded, but many senders leave a percent sign as it is. */
    static String percentDecoded(String header) {
        try {
            return UriUtils.decode(header, UTF_8);
        } catch (IllegalArgumentException literal) {
            return header;
        }
    }

    /** The fields of an {@link EventRequest}. Data that is no object becomes the property "value". */
    static ObjectNode toRequest(JsonNode event) {
        if (!event.path("specversion").asString("").startsWith("1.")) {
            throw ApiException.badRequest("specversion must be 1.0.");
        }
        if (!event.hasNonNull("subject") && !event.hasNonNull("anonymousid")) {
            throw ApiException.badRequest(
                    "subject is required, as the customer's id. For a visitor, send the extension anonymousid.");
        }
        JsonNode data = event.hasNonNull("data_base64")
                ? decoded(event.path("data_base64").asString(""))
                : event.path("data");
        return Json.object()
                .put("eventType", required(event, "type"))
                .put("idempotencyKey", key(required(event, "source"), required(event, "id")))
                .set("customerId", event.get("subject"))
                .set("anonymousId", event.get("anonymousid"))
                .set("timestamp", event.get("time"))
                .set(
                        "properties",
                        data.isObject()
                                ? data
                                : data.isMissingNode() || data.isNull()
                                        ? null
                                        : Json.object().set("value", data));
    }

    /** A source is a URI, and so has no blank. */
    private static String key(String source, String id) {
        String key = source.replace(" ", "%20") + " " + id;
        return key.length() > IdempotencyKey.MAX_LENGTH ? Sha256.hex(key) : key;
    }

    private static String required(JsonNode event, String attribute) {
        return event.path(attribute)
                .stringValueOpt()
                .filter(text -> !text.isBlank())
                .orElseThrow(() ->
                        ApiException.badRequest("A CloudEvent needs the attribute %s, as text.".formatted(attribute)));
    }

    private static JsonNode decoded(String base64) {
        try {
            return JsonInput.parse(Base64.getDecoder().decode(base64));
        } catch (IllegalArgumentException | ApiException noJson) {
            throw ApiException.badRequest("A CloudEvent's data must be JSON.");
        }
    }
}
