package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.condition.Facts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Filters the offers, scores and ranks those that remain, and fills the requested slots. */
public final class Pipeline {
    private Pipeline() {}

    public static Decision decide(Snapshot snapshot, Situation situation) {
        Map<String, Block> blocks = new HashMap<>();
        List<Candidate> ranked = new ArrayList<>();
        for (OfferPlan plan : snapshot.offers()) {
            List<CreativePlan> creatives = fittingCreatives(plan, situation);
            Block block = check(plan, creatives, situation);
            if (block == null) {
                ranked.add(Candidate.of(plan, creatives, situation));
            } else {
                blocks.put(plan.id(), block);
            }
        }
        ranked.sort(Candidate.BEST_FIRST);
        List<Pick> picks = new Allocation(ranked, situation, blocks).fill();
        return new Decision(picks, ranked, blocks, snapshot.offers());
    }

    private static @Nullable Block check(OfferPlan plan, List<CreativePlan> creatives, Situation situation) {
        String stopped = plan.stopped();
        if (stopped != null) {
            return new Block(Stage.STATUS, () -> stopped);
        }
        if (!plan.schedule().includes(situation.now())) {
            return new Block(Stage.SCHEDULE, () -> plan.schedule().failure(situation.now()));
        }
        if (situation.excludedOffers().contains(plan.id())
                || situation.excludedOffers().contains(plan.offer().name())) {
            return new Block(Stage.EXCLUDED, () -> "The request lists the offer in excludeOffers.");
        }
        if (creatives.isEmpty() && situation.venue().needsCreative()) {
            return new Block(
                    Stage.CREATIVE,
                    () -> "The offer has 0 usable creatives for this channel and placement, but needs 1:"
                            + " active, with a weight above 0, on a channel that is not paused or archived.");
        }
        Facts facts = situation.facts().about(plan.fields());
        if (!plan.offer().mandatoryAt(situation.now().toInstant())
                && !plan.eligibility().holds(facts)) {
            return new Block(
                    Stage.ELIGIBILITY,
                    () -> "Not eligible: " + plan.eligibility().failure(facts) + ".");
        }
        return null;
    }

    private static List<CreativePlan> fittingCreatives(OfferPlan plan, Situation situation) {
        List<CreativePlan> fitting = new ArrayList<>(plan.creatives().size());
        for (CreativePlan creative : plan.creatives()) {
            if (situation.venue().shows(creative.creative())
                    && !situation.excludedCreatives().contains(creative.id())) {
                fitting.add(creative);
            }
        }
        return fitting;
    }
}
