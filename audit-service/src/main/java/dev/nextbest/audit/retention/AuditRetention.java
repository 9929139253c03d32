package dev.nextbest.audit.retention;

import dev.nextbest.common.json.Default;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How long a tenant's audit entries are kept.
 *
 * @param retentionDays null keeps everything, as does a policy that is not enabled
 */
record AuditRetention(
        @Nullable @Min(30) @Max(365) Integer retentionDays,
        @Default("true") boolean enabled) {

    static final AuditRetention UNSET = new AuditRetention(null, true);

    /** Entries go a whole UTC day at a time. */
    Optional<Instant> keptFrom(Instant now) {
        return Optional.ofNullable(enabled ? retentionDays : null)
                .map(days -> now.truncatedTo(ChronoUnit.DAYS).minus(Duration.ofDays(days)));
    }
}
