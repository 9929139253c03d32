package dev.nextbest.common.event;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * On {@link Topic#ORGANIC}: an event that reached a goal with no impression before it. Only experiments count it.
 *
 * @param withdrawn true takes an earlier one back, because that has become an outcome since
 */
@StoredFormat("organic-conversion-event")
public record OrganicConversion(
        String customerKey,
        String goalId,
        @Nullable BigDecimal value,
        Instant timestamp,
        Instant receivedAt,
        boolean withdrawn) {
    /** As the outcome that it would have been, of no offer. */
    public OutcomeRecorded asOutcome() {
        return new OutcomeRecorded(
                customerKey,
                OutcomeRecorded.CONVERT,
                "positive",
                false,
                true,
                null,
                "",
                null,
                null,
                value,
                Json.object(),
                Json.object(),
                timestamp,
                receivedAt);
    }
}
