package dev.nextbest.interaction.history;

import dev.nextbest.common.error.ApiException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Optional;
import java.util.function.Supplier;

/** Checks the time that an outcome or an event is reported with. */
public final class ReportedTime {
    /** Allows for a sender's wrong clock or time zone. */
    private static final Duration MAX_FUTURE = Duration.ofHours(24);

    private ReportedTime() {}

    /**
     * One that is older than the retention may have lost its idempotency key, and could then count twice.
     *
     * @param retention names the setting, for the message
     */
    public static void check(
            Instant timestamp, Instant now, Optional<ZonedDateTime> keptFrom, Supplier<String> retention) {
        if (timestamp.isBefore(Interaction.EARLIEST)) {
            throw ApiException.badRequest(
                    "timestamp is before 1990. A number must be epoch milliseconds, not seconds.");
        }
        if (keptFrom.filter(kept -> timestamp.isBefore(kept.toInstant())).isPresent()) {
            throw ApiException.badRequest("timestamp is older than the tenant's %s.".formatted(retention.get()));
        }
        if (timestamp.isAfter(now.plus(MAX_FUTURE))) {
            throw ApiException.badRequest("timestamp is more than 24 hours in the future. Check the sender's clock.");
        }
    }
}
