package dev.nextbest.common.event;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * On {@link Topic#GOALS}: an event has reached a goal, or has become or ceased to be organic. An organic one had no impression
 * before it.
 *
 * @param windowSeconds the goal's
 * @param first true once for each event and goal, whether or not an offer is credited with it
 * @param organic 1 if it now counts as organic, -1 if it has become an outcome since it did, and otherwise 0
 */
@StoredFormat("goal-conversion-event")
public record GoalConversion(
        String customerKey,
        String goalId,
        int windowSeconds,
        @Nullable BigDecimal value,
        Instant timestamp,
        Instant receivedAt,
        boolean first,
        int organic) {
    public GoalConversion of(String otherCustomer) {
        return new GoalConversion(otherCustomer, goalId, windowSeconds, value, timestamp, receivedAt, first, organic);
    }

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
                null,
                null,
                value,
                Json.object(),
                Json.object(),
                timestamp,
                receivedAt);
    }
}
