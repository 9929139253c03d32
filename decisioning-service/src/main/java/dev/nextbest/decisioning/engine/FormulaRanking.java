package dev.nextbest.decisioning.engine;

import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Ranks by PRIE, or by one of its factors. An offer's fit is the best of its open variants'. Its propensity is their mean, or
 * the best where its creatives are learned.
 */
final class FormulaRanking extends Ranking {
    private static final double MAX_PROPENSITY = 1 - 1e-9;

    private final RankingKey scale;
    private final ChannelResolver.@Nullable ResolvedPlacement placement;

    /** By offer, as are the arrays below. */
    private final byte[] matches;

    private final double[] worth;
    private final double[] propensity;
    private final double[] deviation;

    FormulaRanking(CandidateFilter candidateFilter) {
        this(candidateFilter, matches(candidateFilter), null);
    }

    private FormulaRanking(
            CandidateFilter candidateFilter, byte[] matches, ChannelResolver.@Nullable ResolvedPlacement placement) {
        super(candidateFilter);
        this.scale = candidates.rankingKey(strategy.scoring());
        this.placement = placement;
        this.matches = matches;
        this.worth = new double[matches.length];
        this.propensity = new double[matches.length];
        this.deviation = new double[matches.length];
        weighAll(placement == null ? candidateFilter.open : within(placement, candidateFilter.open));
    }

    @Override
    Ranking forSlot(ChannelResolver.@Nullable ResolvedPlacement wanted, boolean[] available) {
        boolean same = Objects.equals(wanted, placement)
                || candidateFilter.context.channelContext().placements().size() < 2;
        return same ? this : new FormulaRanking(candidateFilter, matches, wanted);
    }

    @Override
    boolean isWorthShowing(int offer) {
        return true;
    }

    @Override
    boolean isWorthTrying(int offer) {
        return rankingKey[offer] > 0;
    }

    @Override
    boolean allows(int offer, int variant) {
        return true;
    }

    @Override
    Candidate candidate(int offer) {
        OfferPlan plan = candidates.offers.get(offer);
        Factors factors = new Factors(
                propensity[offer],
                Factors.relevance(matches[offer]),
                plan.impact(),
                Factors.emphasis(plan),
                fit(offer));
        double score = isMandatory(offer) ? 1 : factors.score(strategy.scoring());
        return new Candidate(plan, openVariants(offer), factors, score, isMandatory(offer), null);
    }

    /**
     * A model's uncertainty is about propensities, so each ranking key is turned into one: the propensity with which the most
     * valuable contender would do as well.
     */
    @Override
    ExplorationSample draw(int[] contenders, boolean first) {
        double topWorth = 0;
        for (int offer : contenders) {
            topWorth = Math.max(topWorth, worth[offer]);
        }
        double[] standing = new double[contenders.length];
        double[] uncertainty = new double[contenders.length];
        for (int i = 0; i < contenders.length; i++) {
            double equivalent = Math.min(MAX_PROPENSITY, rankingKey[contenders[i]] / topWorth);
            standing[i] = Math.log(equivalent / (1 - equivalent));
            uncertainty[i] = deviation[contenders[i]] * scale.propensityPower;
        }
        return new ExplorationSample(
                candidates.offers, contenders, strategy.exploration().chances(standing, uncertainty));
    }

    @Override
    boolean weigh(int offer, boolean[] among) {
        double[] predicted = candidateFilter.predictions.propensity();
        int count = 0;
        int best = -1;
        double sum = 0;
        double uncertainty = 0;
        for (int variant = candidates.firstVariant[offer]; variant < candidates.firstVariant[offer + 1]; variant++) {
            if (among[variant]) {
                best = count++ == 0 || predicted[variant] > predicted[best] ? variant : best;
                sum += predicted[variant];
                uncertainty += candidateFilter.predictions.deviation()[variant];
            }
        }
        if (count == 0) {
            return false;
        }
        boolean takesBest = count == 1 || candidates.learnsCreatives[offer];
        propensity[offer] = takesBest ? predicted[best] : sum / count;
        deviation[offer] = takesBest ? candidateFilter.predictions.deviation()[best] : uncertainty / count;
        worth[offer] = scale.worth(offer, matches[offer], fit(offer));
        rankingKey[offer] = scale.of(worth[offer], propensity[offer]);
        return true;
    }

    private double fit(int offer) {
        double fit = 0;
        for (int variant = candidates.firstVariant[offer]; variant < candidates.firstVariant[offer + 1]; variant++) {
            fit = candidateFilter.open[variant] && candidateFilter.fit[variant] > fit
                    ? candidateFilter.fit[variant]
                    : fit;
        }
        return fit;
    }

    /** By offer, how many of these it has: a creative, a tag that is one of the customer's segments, the wanted product type. */
    static byte[] matches(CandidateFilter candidateFilter) {
        CandidateIndex candidates = candidateFilter.candidates;
        DecisionContext context = candidateFilter.context;
        byte[] matches = candidateFilter.withCreative.clone();
        countOnce(matches, context.segments().stream().map(candidates.byTag::get));
        countOnce(matches, Factors.wantedProducts(context.facts()).map(candidates.byProductType::get));
        return matches;
    }

    private static void countOnce(byte[] matches, Stream<int @Nullable []> offers) {
        BitSet matched = new BitSet();
        offers.filter(Objects::nonNull).flatMapToInt(IntStream::of).forEach(matched::set);
        for (int offer = matched.nextSetBit(0); offer >= 0; offer = matched.nextSetBit(offer + 1)) {
            matches[offer]++;
        }
    }
}
