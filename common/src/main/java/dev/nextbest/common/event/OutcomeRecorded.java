package dev.nextbest.common.event;

import dev.nextbest.common.json.Default;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * On {@link Topic#OUTCOMES}: as much of a reported outcome as other services need. The event holds the whole history row.
 *
 * @param contact whether it says that the customer was shown the offer
 */
public record OutcomeRecorded(
        String customerId,
        String interactionType,
        String classification,
        boolean contact,
        boolean conversion,
        @Nullable String interactionId,
        String offerId,
        @Nullable String creativeId,
        @Nullable String channelId,
        @Nullable String placementId,
        @Nullable Integer rank,
        @Nullable BigDecimal conversionValue,
        @Default("{}") ObjectNode attributes,
        @Default("{}") ObjectNode context,
        Instant timestamp,
        Instant receivedAt) {
    public static final String CONVERT = "convert";

    /** Allows for a sender whose clock is behind. */
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    /** An event from an earlier release may call a reversal a conversion. */
    public OutcomeRecorded {
        conversion = conversion && !isReversal(conversionValue);
    }

    public OutcomeRecorded of(String otherCustomer) {
        return new OutcomeRecorded(
                otherCustomer,
                interactionType,
                classification,
                contact,
                conversion,
                interactionId,
                offerId,
                creativeId,
                channelId,
                placementId,
                rank,
                conversionValue,
                attributes,
                context,
                timestamp,
                receivedAt);
    }

    public boolean positive() {
        return classification.equals("positive") && !reverses();
    }

    public boolean reverses() {
        return isReversal(conversionValue);
    }

    /** A negative value takes revenue back. It is no conversion, no success and no charge to a budget. */
    public static boolean isReversal(@Nullable BigDecimal value) {
        return value != null && value.signum() < 0;
    }

    /** The last moment at which something that led to this outcome can have happened. */
    public Instant latestCause() {
        return untilReceipt(timestamp.plus(CLOCK_SKEW));
    }

    /** A sender's clock may be ahead. */
    public Instant happenedAt() {
        return untilReceipt(timestamp);
    }

    private Instant untilReceipt(Instant moment) {
        return moment.isBefore(receivedAt) ? moment : receivedAt;
    }

    /** The system type "convert", or any positive outcome that has a value. */
    public static boolean isConversion(String type, String classification, boolean hasValue) {
        return type.equals(CONVERT) || (classification.equals("positive") && hasValue);
    }
}
