package dev.nextbest.decisioning.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Orders the offers that have an open variant. */
abstract sealed class Ranking permits FormulaRanking, ValueRanking {
    final CandidateFilter candidateFilter;
    final CandidateIndex candidates;
    final ScoringStrategy strategy;

    /** By offer. Infinite for a mandatory one. */
    final double[] rankingKey;

    /** The positions in the candidate index of those that qualified, oldest first. */
    int[] qualified = {};

    Ranking(CandidateFilter candidateFilter) {
        this.candidateFilter = candidateFilter;
        this.candidates = candidateFilter.candidates;
        this.strategy = candidateFilter.context.strategy();
        this.rankingKey = new double[candidates.offers.size()];
    }

    static Ranking of(CandidateFilter candidateFilter) {
        return candidateFilter.context.strategy().scoring().method().ranksByMoney()
                ? new ValueRanking(candidateFilter)
                : new FormulaRanking(candidateFilter);
    }

    /** The order for the next slot of a placement, so that an offer is judged by how it would be shown there. */
    abstract Ranking forSlot(ChannelResolver.@Nullable ResolvedPlacement placement, boolean[] available);

    /** Whether it takes a slot for which there is nothing better. */
    abstract boolean isWorthShowing(int offer);

    /** Whether exploration may put it in the place of a better offer. */
    abstract boolean isWorthTrying(int offer);

    /** Whether the offer may be made in this way, of those that are open. */
    abstract boolean allows(int offer, int variant);

    /**
     * @param contenders the best first; none is mandatory, and all are worth trying
     * @param first whether the reply has no offer yet
     */
    abstract ExplorationSample draw(int[] contenders, boolean first);

    /** One that qualified. */
    abstract Candidate candidate(int offer);

    /** Sets the offer's ranking key from these of its variants. False if it has none of them. */
    abstract boolean weigh(int offer, boolean[] among);

    final void weighAll(boolean[] among) {
        int[] found = new int[rankingKey.length];
        int count = 0;
        for (int offer = 0; offer < found.length; offer++) {
            if (weigh(offer, among)) {
                rankingKey[offer] = isMandatory(offer) ? Double.POSITIVE_INFINITY : rankingKey[offer];
                found[count++] = offer;
            }
        }
        qualified = Arrays.copyOf(found, count);
    }

    /** Below 0 if the first is the better. Ties go to the higher priority, and then to the older offer. */
    final int compare(int one, int other) {
        if (rankingKey[one] != rankingKey[other]) {
            return rankingKey[one] > rankingKey[other] ? -1 : 1;
        }
        int byPriority = Integer.compare(
                candidates.offers.get(other).offer().priority(),
                candidates.offers.get(one).offer().priority());
        return byPriority == 0 ? Integer.compare(one, other) : byPriority;
    }

    final boolean isMandatory(int offer) {
        return candidateFilter.mandatory[candidates.firstVariant[offer]];
    }

    final boolean scoresBelow(int one, int other) {
        return other == ExplorationSample.NO_OFFER || rankingKey[one] < rankingKey[other];
    }

    final boolean[] within(ChannelResolver.@Nullable ResolvedPlacement placement, boolean[] variants) {
        boolean[] kept = variants.clone();
        for (int variant = 0; placement != null && variant < kept.length; variant++) {
            kept[variant] &= candidates.isIn(variant, placement);
        }
        return kept;
    }

    final List<ScoredVariant> openVariants(int offer) {
        List<ScoredVariant> variants = new ArrayList<>();
        for (int variant = candidates.firstVariant[offer]; variant < candidates.firstVariant[offer + 1]; variant++) {
            if (candidateFilter.open[variant]) {
                variants.add(candidateFilter.variant(variant));
            }
        }
        return variants;
    }
}
