package dev.nextbest.decisioning.engine;

import org.jspecify.annotations.Nullable;

/**
 * What became of one offer, and why.
 *
 * @param factors null for a blocked offer that was never scored
 */
public record Explanation(
        String offerId,
        String offerName,
        Verdict verdict,
        Stage stage,
        String reason,
        @Nullable String ruleId,
        @Nullable Double score,
        @Nullable Factors factors) {

    /** The three fates of an offer. */
    public enum Verdict {
        SELECTED,
        OUTRANKED,
        BLOCKED
    }
}
