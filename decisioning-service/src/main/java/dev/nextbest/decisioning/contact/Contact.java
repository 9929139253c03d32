package dev.nextbest.decisioning.contact;

import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Usage;
import java.time.LocalDate;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A new entry for the ledger.
 *
 * @param decisionId set when recommend records an impression itself
 * @param used what it adds to its offer's usage on {@code day}, by the tenant's calendar
 */
public record Contact(
        UUID tenantId,
        String customerId,
        Tally tally,
        @Nullable UUID decisionId,
        LocalDate day,
        Usage.Amounts used) {}
