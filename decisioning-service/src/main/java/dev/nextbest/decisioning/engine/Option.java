package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.ledger.Usage;
import dev.nextbest.decisioning.scoring.Belief;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One way to make an offer: with this creative, in this spot. Rules and policies judge each by itself, so an offer that
 * is capped on one channel can still go out on another.
 *
 * @param deviation the model's doubt about the trial's propensity
 */
public record Option(@Nullable CreativePlan creative, Venues.@Nullable Spot spot, Trial trial, double deviation) {
    /** Empty when the offer needs a creative and has none that fits. */
    static List<Option> allOf(OfferPlan plan, Situation situation) {

        Venue venue = situation.venue();
        List<Option> options = new ArrayList<>();
        for (CreativePlan creative : plan.creatives()) {
            if (!venue.includes(creative.creative())
                    || situation.excludedCreatives().contains(creative.id())) {
                continue;
            }
            if (venue.spots().isEmpty()) {
                options.add(of(plan, creative, null, situation));
            }
            for (Venues.Spot spot : venue.spots()) {
                if (Venue.fits(
                        creative.creative(), spot, situation.flow().creatives().placementMatchMode())) {
                    options.add(of(plan, creative, spot, situation));
                }
            }
        }
        boolean mayGoBare = options.isEmpty()
                && !venue.needsCreative()
                && !situation.flow().creatives().requireCreative();
        return mayGoBare ? List.of(of(plan, null, null, situation)) : options;
    }

    public Target target() {
        return trial.target();
    }

    int weight() {
        return creative == null ? 1 : creative.creative().weight();
    }

    boolean tailored() {
        return spot != null
                && creative != null
                && spot.id().equals(creative.creative().placementId());
    }

    private static Option of(
            OfferPlan plan, @Nullable CreativePlan creative, Venues.@Nullable Spot spot, Situation situation) {
        Target target = creative == null
                ? plan.target()
                : plan.target()
                        .shownAs(
                                creative.id(),
                                creative.creative().channelId(),
                                spot == null ? creative.creative().placementId() : spot.id());
        Usage usage = situation.usage().getOrDefault(plan.id(), Usage.NONE);
        Facts facts = situation.facts().about(plan.fields(), situation.metrics().about(target));
        Belief belief = situation.treatment().assessor().assess(plan.id(), target.channelId(), facts);
        Trial trial = new Trial(
                target,
                facts,
                situation.segments(),
                belief.propensity(),
                situation.ledger(),
                plan.offer().budget(),
                usage,
                List.of(),
                situation.now());
        return new Option(creative, spot, trial, belief.deviation());
    }
}
