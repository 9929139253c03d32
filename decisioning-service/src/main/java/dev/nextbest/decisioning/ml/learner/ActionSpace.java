package dev.nextbest.decisioning.ml.learner;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.OfferGroup;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the catalog tells a model about the offers: which are alike, and whose creatives are learned. */
public record ActionSpace(Map<String, OfferTraits> offers) {
    public static final ActionSpace EMPTY = new ActionSpace(Map.of());

    /** In a model of uplift, the action of making no offer. */
    public static final String NO_OFFER = "none";

    private static final OfferTraits UNKNOWN = new OfferTraits("", List.of(), false);

    /** @param category what the customer's history is summed by */
    public record OfferTraits(String category, List<OfferGroup> groups, boolean learnsCreatives) {
        public Action actionOf(String offerId, @Nullable String creativeId) {
            return new Action(
                    learnsCreatives ? offerId + "/" + requireNonNullElse(creativeId, "") : offerId, offerId, groups);
        }
    }

    public String categoryOf(String offerId) {
        return offers.getOrDefault(offerId, UNKNOWN).category();
    }

    public Action actionOf(String offerId, @Nullable String creativeId) {
        return offers.getOrDefault(offerId, UNKNOWN).actionOf(offerId, creativeId);
    }

    /** Whether the two differ in any of these offers. */
    boolean differsFrom(ActionSpace other, Collection<String> offerIds) {
        return offerIds.stream().anyMatch(id -> !Objects.equals(offers.get(id), other.offers.get(id)));
    }
}
