package dev.nextbest.interaction.calendar;

import dev.nextbest.common.json.Default;
import dev.nextbest.common.privacy.RetentionCutoff;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * @param retentionDays null keeps everything
 * @param eventRetentionDays null keeps events as long as the history
 */
public record TenantCalendar(
        @Default("UTC") String timezone,
        @Nullable Integer retentionDays,
        @Nullable Integer eventRetentionDays) {
    static final TenantCalendar DEFAULT = new TenantCalendar("UTC", null, null);

    public ZoneId zone() {
        return ZoneId.of(timezone);
    }

    /** History goes a whole day at a time, so that daily sums and the rows behind them always agree. */
    public Optional<ZonedDateTime> keptFrom(Instant now) {
        return RetentionCutoff.of(retentionDays, zone(), now);
    }

    public Optional<ZonedDateTime> eventsKeptFrom(Instant now) {
        return RetentionCutoff.of(eventRetentionDays == null ? retentionDays : eventRetentionDays, zone(), now);
    }
}
