package dev.nextbest.interaction.history.seal;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The result of checking the history against its seals.
 *
 * @param complete false while the newest seal has not reached the audit log
 * @param verified the rows that passed under a seal in the audit log, before the first break
 * @param unsealed the newest rows, which passed against their digests, but which no seal in the audit log covers yet
 * @param brokenAtId the row, if it is still there and can be told from its batch
 * @param brokenAtSeal the {@code entityId} of its seal in the audit log
 */
record HistoryVerification(
        boolean intact,
        boolean complete,
        long verified,
        long unsealed,
        long seals,
        @Nullable Tampering brokenReason,
        @Nullable UUID brokenAtId,
        @Nullable Long brokenAtSeal) {

    enum Tampering {
        ROW_CHANGED,
        ROW_ADDED,
        ROW_REMOVED,
        /** Rows and their digests were rewritten together. */
        SEAL_MISMATCH
    }

    record Fault(
            Tampering reason,
            @Nullable UUID rowId,
            @Nullable Long seal) {}
}
