package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.decisioning.ledger.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Filters the offers, scores and ranks those that remain, and fills the requested slots. */
public final class Pipeline {
    private Pipeline() {}

    public static Decision decide(Snapshot snapshot, Situation situation) {
        Ranking ranking = new Ranking(new Screening(snapshot.lineups().of(snapshot, situation), situation));
        return new Decision(snapshot, ranking, new Allocation(ranking));
    }

    /** Every check that the offer fails, for the option that fails the fewest. */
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

    /** An offer that did not qualify is explained by the option that got furthest. */
    static Block furthestBlock(OfferPlan plan, Situation situation) {
        Gates gates = new Gates(plan, situation);
        return requireNonNullElseGet(
                Gates.first(gates::checkOffer),
                () -> Option.allOf(plan, situation).stream()
                        .map(option -> requireNonNull(
                                Gates.first(listener -> gates.checkOption(option, listener)),
                                "A sieve closed what the gates let through"))
                        .max(Comparator.comparing(Block::stage))
                        .orElseGet(Gates::noCreative));
    }

    private static List<Block> obstacles(Gates gates, Option option) {
        List<Block> obstacles = new ArrayList<>();
        gates.checkOption(option, obstacles::add);
        return obstacles;
    }
}
