package dev.nextbest.audit.verify;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The result of checking a chain.
 *
 * @param complete whether it was checked from its beginning to its newest known checkpoint; {@code intact} speaks only of what was checked
 * @param verified how many entries passed before the first break
 * @param signed how many of those a valid checkpoint vouches for
 * @param brokenAtId the first entry in doubt; null when entries are missing from the end
 * @param brokenAtSequence where the break is, or the earliest place where it can be
 * @param brokenUntilSequence the latest place where it can be
 */
public record Verification(
        boolean intact,
        boolean complete,
        long verified,
        long signed,
        long total,
        @Nullable UUID brokenAtId,
        @Nullable Break brokenReason,
        @Nullable Long brokenAtSequence,
        @Nullable Long brokenUntilSequence) {

    /** How a chain can be broken. */
    public enum Break {
        HASH_MISMATCH("the entry's text or hash was changed"),
        COLUMN_MISMATCH("a column that filters use no longer agrees with the hashed text"),
        CHAIN_LINK_MISMATCH("an entry was removed, inserted or moved"),
        CHECKPOINT_MISMATCH("the entries are not the ones that were signed"),
        CHECKPOINT_MISSING("no checkpoint covers these entries, or one was removed"),
        INVALID_SIGNATURE("a checkpoint was changed, or signed with a key that is not trusted"),
        TRUNCATED("entries that were signed are missing from the end");

        private final String meaning;

        Break(String meaning) {
            this.meaning = meaning;
        }

        public String meaning() {
            return meaning;
        }
    }

    Verification incomplete() {
        return new Verification(
                intact,
                false,
                verified,
                signed,
                total,
                brokenAtId,
                brokenReason,
                brokenAtSequence,
                brokenUntilSequence);
    }
}
