package dev.nextbest.common.event;

import dev.nextbest.common.json.Default;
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
        @Nullable String classification,
        @Default("false") boolean contact,
        @Nullable String interactionId,
        String offerId,
        @Nullable String creativeId,
        @Nullable String channelId,
        @Nullable BigDecimal conversionValue,
        Instant timestamp) {

    /** The system type "convert", or any positive outcome that has a value. */
    public boolean conversion() {
        return interactionType.equals("convert") || ("positive".equals(classification) && conversionValue != null);
    }
}
