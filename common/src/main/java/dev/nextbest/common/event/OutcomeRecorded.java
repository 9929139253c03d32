package dev.nextbest.common.event;

import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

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
        @Nullable BigDecimal conversionValue,
        Instant timestamp) {

    /** The system type "convert", or any positive outcome that has a value. */
    public static boolean isConversion(String type, String classification, boolean hasValue) {
        return type.equals("convert") || (classification.equals("positive") && hasValue);
    }
}
