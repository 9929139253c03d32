package dev.nextbest.decisioning.engine;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The result of the pipeline. Explanations are read off it afterwards, so asking for them cannot change it. */
public final class Decision {
    private final Snapshot snapshot;
    private final Ranking ranking;
    private final Allocation allocation;

    Decision(Snapshot snapshot, Ranking ranking, Allocation allocation) {
        this.snapshot = snapshot;
        this.ranking = ranking;
        this.allocation = allocation;
    }

    /** Rank 1 first. */
    public List<Pick> picks() {
        return allocation.picks;
    }

    public int qualified() {
        return ranking.qualified.length;
    }

    /** How many ways of making an offer this kind of check was the first to rule out. */
    public int suppressed(Suppression reason) {
        return ranking.screening.suppressed[reason.index()];
    }

    /** By their ordinals. */
    public BitSet qualifiedOffers() {
        BitSet ordinals = new BitSet();
        for (int offer : ranking.qualified) {
            ordinals.set(ranking.screening.lineup.ordinal[offer]);
        }
        return ordinals;
    }

    /** The check that stopped it; empty if it qualified. */
    public Optional<Block> blockOf(OfferPlan plan) {
        int[] ordinals = ranking.screening.lineup.ordinal;
        return IntStream.of(ranking.qualified).anyMatch(offer -> ordinals[offer] == plan.ordinal())
                ? Optional.empty()
                : Optional.of(Pipeline.furthestBlock(plan, ranking.screening.situation));
    }

    /** Every offer: the selected by rank, the outranked by score, then the blocked. */
    public List<Explanation> explain() {
        return new Explainer(ranking, allocation).explain(snapshot.offers());
    }
}
