package dev.nextbest.ai.governance;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.json.Default;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How long the AI service keeps things. Without a number of days it keeps them for good.
 *
 * @param chatHistoryRetentionDays from a conversation's last message
 * @param usageLedgerRetentionDays at least a month, which budgets need
 * @param deletionGraceDays added to each of them
 * @param batchSize rows in one transaction
 */
@Spec.Named("retention_policy")
public record RetentionPolicy(
        @Default("true") boolean enabled,
        @Default("true") boolean chatHistoryEnabled,

        @JsonAlias("retentionDays") @Nullable @Min(1) @Max(36_500)
        Integer chatHistoryRetentionDays,

        @Default("true") boolean usageLedgerEnabled,
        @Nullable @Min(31) @Max(36_500) Integer usageLedgerRetentionDays,
        @Default("true") boolean documentsEnabled,
        @Nullable @Min(1) @Max(36_500) Integer documentsRetentionDays,
        @Default("0") @Min(0) @Max(90) int deletionGraceDays,
        @Default("1000") @Min(1) @Max(10_000) int batchSize)
        implements Policy {
    Optional<Instant> keptFrom(boolean applies, @Nullable Integer days, Instant now) {
        return Optional.ofNullable(applies ? days : null)
                .map(kept -> now.minus(Duration.ofDays((long) kept + deletionGraceDays)));
    }
}
