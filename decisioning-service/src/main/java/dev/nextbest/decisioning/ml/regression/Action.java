package dev.nextbest.decisioning.ml.regression;

import java.util.List;

/**
 * What a model gives a propensity: an offer, or one of its creatives if those are learned.
 *
 * @param id the offer's, unless it stands for a creative
 */
public record Action(String id, String offerId, List<OfferGroup> groups) {
    public static Action ungrouped(String offerId) {
        return new Action(offerId, offerId, List.of());
    }

    public boolean isCreative() {
        return !id.equals(offerId);
    }
}
