package dev.nextbest.decisioning.ml.regression;

import java.util.List;

/**
 * Offers that have something in common, and so borrow from each other.
 *
 * @param name empty for any group of its kind that a model has not met
 */
public record OfferGroup(GroupKind kind, String name) {
    /** Each kind has a prior of its own, so data decides how much it says. */
    public enum GroupKind {
        /** The creatives of one offer. */
        OFFER,
        CATEGORY,
        SUB_CATEGORY,
        PRODUCT_TYPE,
        TAG
    }

    static OfferGroup unknown(GroupKind kind) {
        return new OfferGroup(kind, "");
    }

    /** How far an offer with these groups follows this one. Many tags together say as much as one. */
    float loadingAmong(List<OfferGroup> groups) {
        return (float) (1
                / Math.sqrt((double)
                        groups.stream().filter(other -> other.kind == kind).count()));
    }
}
