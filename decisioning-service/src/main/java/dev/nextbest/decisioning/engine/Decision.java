package dev.nextbest.decisioning.engine;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The result of the engine. Explanations are read off it afterwards, so asking for them cannot change it. */
public final class Decision {
    private final CatalogSnapshot snapshot;
    private final Ranking ranking;
    private final PlacementAllocator allocation;

    Decision(CatalogSnapshot snapshot, Ranking ranking, PlacementAllocator allocation) {
        this.snapshot = snapshot;
        this.ranking = ranking;
        this.allocation = allocation;
    }

    /** Rank 1 first. */
    public List<SelectedOffer> picks() {
        return allocation.picks;
    }

    /** The contest for rank 1, even if making no offer won it. Empty if no offer was open. */
    public Optional<ExplorationSample> firstDraw() {
        return Optional.ofNullable(allocation.firstDraw);
    }

    public int qualified() {
        return ranking.qualified.length;
    }

    /** What the best offer is worth, made or not. Empty unless it was ranked by money and some offer qualified. */
    public Optional<Double> topWorth() {
        return IntStream.of(ranking.qualified)
                .boxed()
                .min(ranking::compare)
                .map(ranking::candidate)
                .map(Candidate::valuation)
                .map(Valuation::expectedValue);
    }

    /** How many ways of making an offer this kind of check was the first to rule out. */
    public int suppressed(SuppressionReason reason) {
        return ranking.candidateFilter.suppressed[reason.index()];
    }

    /** By their ordinals. */
    public BitSet qualifiedOffers() {
        BitSet ordinals = new BitSet();
        for (int offer : ranking.qualified) {
            ordinals.set(ranking.candidateFilter.candidates.ordinal[offer]);
        }
        return ordinals;
    }

    /** The check that stopped it; empty if it qualified. */
    public Optional<Rejection> rejectionOf(OfferPlan plan) {
        int[] ordinals = ranking.candidateFilter.candidates.ordinal;
        return IntStream.of(ranking.qualified).anyMatch(offer -> ordinals[offer] == plan.ordinal())
                ? Optional.empty()
                : Optional.of(DecisionEngine.furthestRejection(plan, ranking.candidateFilter.context));
    }

    /** Every offer: the selected by rank, the outranked by score, then the blocked. */
    public List<Explanation> explain() {
        return new Explainer(ranking, allocation).explain(snapshot.offers());
    }
}
