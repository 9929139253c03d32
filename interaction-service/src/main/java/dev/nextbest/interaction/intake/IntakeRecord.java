package dev.nextbest.interaction.intake;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Intake;
import dev.nextbest.common.event.SchemaRegistryFrame;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.IdempotencyKey;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A record from one of the public topics, not yet checked.
 *
 * @param keyHeader its Idempotency-Key header, or ""
 */
public record IntakeRecord(String topic, String keyHeader, ByteBuffer payload) {
    public static final UUID NO_TENANT = new UUID(0, 0);

    private static final Pattern TENANT_TOPIC = Pattern.compile("nextbest\\.[a-z]+\\.in\\.(.*)");
    private static final Pattern CLAIMED_TENANT = Pattern.compile("\"tenant[Ii]d\"\\s*:\\s*\"([0-9a-fA-F-]{36})\"");

    /** @param body without its tenantId */
    public record Parsed(UUID tenantId, ObjectNode body) {}

    public static IntakeRecord of(Intake.Received received) {
        return new IntakeRecord(
                received.topic(),
                Text.storable(received.headers().getOrDefault(IdempotencyKey.HEADER, "")),
                received.value());
    }

    public byte[] bytes() {
        byte[] bytes = new byte[payload.remaining()];
        payload.duplicate().get(bytes);
        return bytes;
    }

    /** Throws a refusal for what is no JSON object, and for a tenant that is missing or contradicts the topic's. */
    public Parsed parse() {
        if (payload.remaining() > JsonInput.MAX_BYTES) {
            throw JsonInput.tooLarge();
        }
        if (SchemaRegistryFrame.begins(payload)) {
            throw ApiException.badRequest(SchemaRegistryFrame.REMEDY);
        }
        if (!(JsonInput.parse(bytes()) instanceof ObjectNode body)) {
            throw ApiException.badRequest("The record must be a JSON object.");
        }
        // The attributes of a CloudEvent are in lower case.
        return new Parsed(
                tenant(body.remove(body.has("specversion") && body.has("tenantid") ? "tenantid" : "tenantId")), body);
    }

    /** Whose dead letter it is, even if it cannot be parsed: by the topic, by what it claims, or by the record's key. */
    public UUID owner(String recordKey) {
        Matcher claim = CLAIMED_TENANT.matcher(new String(bytes(), UTF_8));
        return Ids.parse(tenantInTopic()
                        .orElseGet(
                                () -> claim.find() ? claim.group(1) : recordKey.split(":", 2)[0]))
                .orElse(NO_TENANT);
    }

    /** Parsing depends on nothing but the record, so after any failure another attempt would fail again, and hold up the partition. */
    public static ApiException asRefusal(Throwable failure) {
        return failure instanceof ApiException refusal
                ? refusal
                : ApiException.badRequest("The record cannot be read: " + failure.getMessage());
    }

    private Optional<String> tenantInTopic() {
        return Optional.of(TENANT_TOPIC.matcher(topic)).filter(Matcher::matches).map(name -> name.group(1));
    }

    private UUID tenant(@Nullable JsonNode given) {
        Optional<UUID> claimed =
                Optional.ofNullable(given).flatMap(JsonNode::stringValueOpt).flatMap(Ids::parse);
        Optional<String> named = tenantInTopic();
        if (named.isEmpty()) {
            return claimed.orElseThrow(
                    () -> ApiException.badRequest("tenantId is required on this topic, as the tenant's UUID."));
        }
        UUID own = named.flatMap(Ids::parse)
                .orElseThrow(() -> ApiException.badRequest("The topic's name must end in a tenant's id."));
        if (given != null && !given.isNull() && !claimed.equals(Optional.of(own))) {
            throw ApiException.badRequest("tenantId is not the tenant of this topic. Leave it out.");
        }
        return own;
    }
}
