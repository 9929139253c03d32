package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.ledger.Target;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One way to make an offer to one customer. Rules and policies judge each by itself, so an offer that is capped on one
 * channel can still go out on another.
 */
public record Option(@Nullable CreativePlan creative, Venues.@Nullable Spot spot, Trial trial) {
    static List<Option> allOf(OfferPlan plan, Situation situation) {
        return Slot.allOf(plan, situation).stream()
                .map(slot -> of(
                        slot,
                        situation,
                        situation
                                .treatment()
                                .assessor()
                                .assess(plan.id(), slot.target().channelId(), slot.facts(situation))
                                .propensity()))
                .toList();
    }

    static Option of(Slot slot, Situation situation, double propensity) {
        return new Option(slot.creative(), slot.spot(), slot.trial(situation, propensity, List.of()));
    }

    public Target target() {
        return trial.target();
    }

    int weight() {
        return creative == null ? 1 : creative.creative().weight();
    }
}
