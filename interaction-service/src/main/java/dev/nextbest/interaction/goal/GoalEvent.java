package dev.nextbest.interaction.goal;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An event that has reached a goal.
 *
 * @param outcomeKey the idempotency key of the outcome that it becomes
 * @param organicFor the customer key under which it has been counted as organic; null unless it has
 * @param matches oldest goal first
 */
public record GoalEvent(
        UUID eventId,
        String customerKey,
        Instant occurredAt,
        Instant receivedAt,
        String outcomeKey,
        @Nullable String organicFor,
        List<GoalMatch> matches) {
    /** What became of it. */
    public enum GoalStatus {
        /** No impression has been looked for yet. */
        PENDING,
        /** No impression came before it. One that is reported later can still get the credit. */
        ORGANIC,
        /** It is a {@code convert} outcome of the offer that was shown. */
        CREDITED,
        /** Respond has an outcome with the same idempotency key, which counts in its place. */
        REPORTED
    }

    private record StoredMatches(List<GoalMatch> matches) {}

    public boolean reverses() {
        return matches.stream().anyMatch(match -> OutcomeRecorded.isReversal(match.value()));
    }

    String packMatches() {
        return Json.write(new StoredMatches(matches));
    }

    static GoalEvent read(Readable row) {
        return new GoalEvent(
                Rows.uuid(row, "event_id"),
                Rows.text(row, "customer_id"),
                Rows.instant(row, "occurred_at"),
                Rows.instant(row, "received_at"),
                Rows.text(row, "outcome_key"),
                row.get("organic_for", String.class),
                Binder.bindStored(Rows.text(row, "matches"), StoredMatches.class)
                        .matches());
    }
}
