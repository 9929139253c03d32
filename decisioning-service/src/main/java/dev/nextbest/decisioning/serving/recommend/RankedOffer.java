package dev.nextbest.decisioning.serving.recommend;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.offering.creative.ContentTemplate;
import dev.nextbest.decisioning.engine.Candidate;
import dev.nextbest.decisioning.engine.CreativePlan;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.SelectedOffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * One recommended offer, ready to show.
 *
 * @param contentError why the creative could not be rendered; the content is then empty
 * @param selectionProbability the chance that this offer took this rank, given the ranks above it
 * @param explored whether it was tried in place of an offer with a higher score
 * @param impressionRecorded true on an implicit channel
 * @param expectedValue its worth in money, where the flow ranks by expected value or uplift
 * @param creativeProbability the chance that this creative was chosen, given the offer
 */
public record RankedOffer(
        int rank,
        String offerId,
        String offerName,
        @Nullable String categoryName,
        @Nullable String creativeId,
        @Nullable String abTestVariant,
        @Nullable String channelId,
        @Nullable String placementId,
        ObjectNode content,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String contentError,
        ObjectNode personalization,
        double score,
        double propensity,
        double selectionProbability,
        @Default("false") boolean explored,
        boolean mandatory,
        boolean impressionRecorded,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double expectedValue,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double creativeProbability) {

    static RankedOffer of(int rank, SelectedOffer pick, ObjectNode computed, boolean dryRun) {
        Candidate candidate = pick.candidate();
        OfferPlan plan = candidate.plan();
        Optional<CreativePlan> creative = Optional.ofNullable(pick.variant().creative());
        ContentTemplate.Rendered rendered = creative.map(chosen ->
                        chosen.template().render(pick.variant().ruleContext().facts(), computed))
                .orElseGet(() -> new ContentTemplate.Rendered(Json.object(), computed, null));
        return new RankedOffer(
                rank,
                plan.id(),
                plan.offer().name(),
                plan.category() == null ? null : plan.category().name(),
                creative.map(CreativePlan::id).orElse(null),
                creative.map(chosen -> chosen.creative().abTestVariant()).orElse(null),
                creative.map(chosen -> chosen.creative().channelId()).orElse(null),
                pick.variant().target().placementId(),
                rendered.content(),
                rendered.error(),
                rendered.personalization(),
                candidate.score(),
                candidate.factors().propensity(),
                pick.probability(),
                pick.explored(),
                candidate.mandatory(),
                !dryRun && pick.recordsImpression(),
                candidate.valuation() == null ? null : candidate.valuation().expectedValue(),
                creative.isEmpty() ? null : pick.creatives().probability());
    }

    DecisionMade.Offered toEvent() {
        return new DecisionMade.Offered(rank, offerId, creativeId, channelId, placementId, score, impressionRecorded);
    }
}
