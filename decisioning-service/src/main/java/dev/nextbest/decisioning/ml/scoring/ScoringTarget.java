package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.regression.Action;
import org.jspecify.annotations.Nullable;

/**
 * One way of making an offer, as a model is asked about it.
 *
 * @param category what the customer's history is summed by
 */
public record ScoringTarget(
        Action action,
        String category,
        @Nullable String channelId,
        @Nullable String placementId) {
    public static final ScoringTarget NO_OFFER = bare(ActionSpace.NO_OFFER);

    /** An offer of which nothing else is known. */
    public static ScoringTarget bare(String offerId) {
        return new ScoringTarget(Action.ungrouped(offerId), "", null, null);
    }

    public static ScoringTarget of(Target target, ActionSpace.OfferTraits traits) {
        return new ScoringTarget(
                traits.actionOf(target.offerId(), target.creativeId()),
                traits.category(),
                target.channelId(),
                target.placementId());
    }

    public String offerId() {
        return action.offerId();
    }
}
