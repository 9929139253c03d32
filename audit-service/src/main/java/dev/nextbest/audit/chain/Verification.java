package dev.nextbest.audit.chain;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The result of checking a chain.
 *
 * @param complete whether the check began at the first entry; {@code intact} speaks only of the entries checked
 * @param verified how many entries passed before the first break
 * @param brokenAtId null when the break is that entries are missing from the end
 */
public record Verification(
        boolean intact,
        boolean complete,
        long verified,
        long total,
        @Nullable UUID brokenAtId,
        @Nullable Break brokenReason) {

    /** How a chain can be broken. */
    public enum Break {
        /** The entry's text or hash was changed. */
        HASH_MISMATCH,
        /** A filter column no longer agrees with the hashed text. */
        COLUMN_MISMATCH,
        /** The entry does not follow the one before it: something was removed, inserted or moved. */
        CHAIN_LINK_MISMATCH,
        /** The chain does not end where its head says. */
        HEAD_MISMATCH
    }
}
