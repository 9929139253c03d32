package dev.nextbest.interaction.respond;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.web.IdempotencyKey;
import dev.nextbest.interaction.history.Interaction;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * An outcome as it is reported.
 *
 * @param anonymousId names a visitor, in place of {@code customerId}
 * @param treatmentId an older name for {@code creativeId}
 * @param interactionType another name for {@code outcome}
 * @param interactionId another name for {@code recommendationId}
 * @param responseTime in milliseconds
 */
record RespondRequest(
        @Nullable @Size(min = 1, max = 255) String customerId,
        @Nullable @Size(min = 1, max = 255) String anonymousId,
        @Nullable @Size(max = 255) String creativeId,
        @Nullable @Size(max = 255) String treatmentId,
        @Nullable @Size(max = 255) String outcome,
        @Nullable @Size(max = 255) String interactionType,
        @Nullable @Size(max = IdempotencyKey.MAX_LENGTH) String idempotencyKey,
        @Nullable @Size(max = 255) String recommendationId,
        @Nullable @Size(max = 255) String interactionId,
        @Nullable @Size(max = 255) String offerId,
        @Nullable @Size(max = 255) String channelId,
        @Nullable @Size(max = 255) String placementId,
        @Nullable @Min(1) Integer rank,
        @Default("{}") ObjectNode context,
        @Default("{}") ObjectNode outcomeDetails,
        @Default("{}") ObjectNode attributes,
        @Nullable Instant timestamp,

        @Nullable @Min(-Interaction.MAX_VALUE) @Max(Interaction.MAX_VALUE)
        BigDecimal conversionValue,

        @Nullable @Size(max = 255) String channel,
        @Nullable @Size(max = 255) String placement,
        @Nullable @Min(0) BigDecimal responseTime,
        @Nullable @Size(max = 255) String deviceType,
        Interaction.@Nullable Direction direction) {

    /** As recommend and import do. */
    RespondRequest {
        customerId = Customer.wantedId(customerId);
    }

    /** Throws a 400 unless it names one customer or one visitor. */
    String customerKey() {
        return Visitor.customerKey(customerId, anonymousId);
    }

    Optional<String> creative() {
        return firstGiven(creativeId, treatmentId);
    }

    Optional<String> recommendation() {
        return firstGiven(recommendationId, interactionId);
    }

    Optional<String> key() {
        return firstGiven(idempotencyKey);
    }

    /** What a single outcome needs, and an item of a bulk request does not. Returns its idempotency key. */
    String requireComplete(@Nullable String keyHeader) {
        customerKey();
        String key = key().or(() -> IdempotencyKey.fromHeader(keyHeader))
                .orElseThrow(() -> ApiException.badRequest(
                        "idempotencyKey is required, in the body or as the Idempotency-Key header."));
        if (creative().isEmpty() && (recommendation().isEmpty() || rank == null)) {
            throw ApiException.badRequest("creativeId is required, unless recommendationId and rank are given.");
        }
        return key;
    }

    String outcomeKey() {
        return firstGiven(outcome, interactionType)
                .orElseThrow(() ->
                        ApiException.badRequest("outcome is required: an outcome type's key, such as \"click\"."));
    }

    /** The given context, with the three labels that are stored in it. */
    ObjectNode fullContext() {
        ObjectNode full = context.deepCopy();
        firstGiven(channel).ifPresent(label -> full.put("channel", label));
        firstGiven(placement).ifPresent(label -> full.put("placement", label));
        firstGiven(deviceType).ifPresent(label -> full.put("deviceType", label));
        return full;
    }

    private static Optional<String> firstGiven(@Nullable String... values) {
        return Stream.of(values)
                .filter(value -> value != null && !value.isBlank())
                .findFirst();
    }
}
