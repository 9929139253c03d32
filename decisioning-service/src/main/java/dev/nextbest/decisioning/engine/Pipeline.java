package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.ledger.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Filters the offers, scores and ranks those that remain, and fills the requested slots. */
public final class Pipeline {
    private final Situation situation;
    private final Map<String, Block> blocks = new HashMap<>();
    private final List<Candidate> candidates = new ArrayList<>();

    private Pipeline(Situation situation) {
        this.situation = situation;
    }

    public static Decision decide(Snapshot snapshot, Situation situation) {
        Pipeline pipeline = new Pipeline(situation);
        snapshot.offers().forEach(pipeline::consider);
        List<Candidate> ranked = pipeline.candidates;
        ranked.sort(Candidate.BEST_FIRST);
        return new Decision(
                new Allocation(ranked, situation, pipeline.blocks).fill(),
                ranked,
                pipeline.blocks,
                snapshot.offers(),
                situation.treatment().assessor());
    }

    /** Every check that the offer fails, by the gates of a decision, for the option that fails the fewest. */
    public static List<Block> obstacles(OfferPlan plan, Situation situation) {
        Gates gates = new Gates(plan, situation);
        List<Block> obstacles = new ArrayList<>();
        gates.checkOffer(obstacles::add);
        obstacles.addAll(Option.allOf(plan, situation).stream()
                .map(option -> obstacles(gates, option))
                .min(Comparator.comparingInt(List::size))
                .orElse(List.of(Gates.noCreative())));
        return obstacles;
    }

    /** What holds back each way of making the offer, even while another way is open. */
    public static Map<Target, List<Block>> obstaclesByOption(OfferPlan plan, Situation situation) {
        Gates gates = new Gates(plan, situation);
        Map<Target, List<Block>> obstacles = new LinkedHashMap<>();
        Option.allOf(plan, situation).forEach(option -> obstacles.put(option.target(), obstacles(gates, option)));
        return obstacles;
    }

    private static List<Block> obstacles(Gates gates, Option option) {
        List<Block> obstacles = new ArrayList<>();
        gates.checkOption(option, obstacles::add);
        return obstacles;
    }

    /** A blocked offer is explained by the option that got furthest. */
    private void consider(OfferPlan plan) {
        Gates gates = new Gates(plan, situation);
        Block furthest = Gates.first(gates::checkOffer);
        List<Option> open = new ArrayList<>();
        for (Option option : furthest == null ? Option.allOf(plan, situation) : List.<Option>of()) {
            Block block = Gates.first(listener -> gates.checkOption(option, listener));
            if (block == null) {
                open.add(option);
            } else if (furthest == null || block.stage().compareTo(furthest.stage()) > 0) {
                furthest = block;
            }
        }
        if (open.isEmpty()) {
            blocks.put(plan.id(), furthest == null ? Gates.noCreative() : furthest);
        } else {
            candidates.add(Candidate.of(plan, open, gates, situation.treatment().scoring()));
        }
    }
}
