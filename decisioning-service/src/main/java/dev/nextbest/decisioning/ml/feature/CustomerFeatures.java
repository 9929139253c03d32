package dev.nextbest.decisioning.ml.feature;

import org.jspecify.annotations.Nullable;

/**
 * All that a model may know of a customer at one moment.
 *
 * @param common what is the same for every offer
 */
public record CustomerFeatures(FeatureVector common, HistoryFeatures history) {
    public static CustomerFeatures withoutHistory(FeatureVector common) {
        return new CustomerFeatures(common, HistoryFeatures.NONE);
    }

    /**
     * For a model of uplift. Making no offer has no offer, category or channel to have a history with, so without the sum over
     * all of them, being a loyal customer would pass for an effect of the offer.
     */
    public CustomerFeatures withOverallHistory() {
        return new CustomerFeatures(common.plus(history.overall()), history);
    }

    public FeatureVector onChannel(@Nullable String channelId) {
        return FeatureVector.ofChannel(channelId).plus(history.onChannel(channelId));
    }

    public FeatureVector about(String offerId, String category, @Nullable String channelId) {
        return common.plus(
                onChannel(channelId).plus(history.inCategory(category)).plus(history.withOffer(offerId)));
    }
}
