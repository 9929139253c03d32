package dev.nextbest.decisioning.admin.model;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.core.statistics.Estimate;
import dev.nextbest.decisioning.core.statistics.Lift;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an offer's creatives compare. It may be read at any time, and as often as one likes.
 *
 * @param trials the newest decisions that made the offer, and the outcomes that name a creative but answer no decision
 * @param variants the creatives summed by their {@code abTestVariant}
 */
record CreativeResults(
        String offerId,
        Offer.CreativeSelection creativeSelection,
        long trials,
        boolean tooLittleData,
        String summary,
        List<CreativeResult> creatives,
        List<VariantResult> variants,
        List<String> warnings) {
    enum Standing {
        /** Significantly better than each of its rivals. */
        BEST,
        /** Significantly worse than one of them. */
        BEATEN,
        UNDECIDED
    }

    /**
     * @param trials in which it was chosen
     * @param rate of success, had it been chosen every time; the interval holds however often one looks
     * @param valuePerTrial likewise
     * @param lift over the best of its rivals; null while there is too little data
     */
    record Performance(
            long trials,
            long impressions,
            long successes,
            BigDecimal value,
            Estimate rate,
            double valuePerTrial,
            @Nullable Lift lift,
            Standing standing) {}

    /** Its rivals are the offer's other creatives on its channel. */
    record CreativeResult(
            String creativeId,
            String name,
            String channelId,
            @Nullable String abTestVariant,
            @JsonUnwrapped Performance performance) {}

    record VariantResult(
            String abTestVariant, @JsonUnwrapped Performance performance) {}
}
