package dev.nextbest.decisioning.ledger;

import java.time.Instant;

/**
 * A number of like events of one customer.
 *
 * @param type an outcome type's key
 * @param contact whether they mean that the offer was shown
 * @param last when the latest of them happened
 */
public record Tally(String type, boolean contact, Target target, long count, Instant last) {
    public static final String IMPRESSION = "impression";

    public static Tally impression(Target target, Instant at) {
        return new Tally(IMPRESSION, true, target, 1, at);
    }

    /** Asking for impressions finds every kind of contact. */
    public boolean isOf(String wantedType) {
        return wantedType.equals(IMPRESSION) ? contact : type.equals(wantedType);
    }
}
