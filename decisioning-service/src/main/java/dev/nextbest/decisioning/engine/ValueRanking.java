package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.ml.scoring.Prediction;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.value.ValueEstimate;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Ranks by money: (propensity − baseline) × value − cost, for each offer's best variant. The baseline is the chance of the goal
 * without an offer where the flow ranks by uplift, and otherwise 0. Failed match rules reduce a worth that is above 0.
 */
final class ValueRanking extends Ranking {
    /** How far behind an offer without any value stands: near enough to be tried until its first successes are in. */
    private static final double UNVALUED_GAP = 0.5;

    /** Bounds the logarithms of ratios that may be 0. */
    private static final double MAX_GAP = 30;

    /**
     * The gap between two offers is as uncertain as both of its ends, and with the few conversions of dear offers the best one's end is as uncertain as
     * its rival's.
     */
    private static final double BOTH_ENDS = Math.sqrt(2);

    private static final double MIN_DEVIATION = 1e-6;

    /** Of the logarithm of the gain. Beyond it, the interval reaches from half to twice the estimate. */
    private static final double RELIABLE_DEVIATION = 0.35;

    private final boolean uplift;
    private final Prediction baseline;

    /** By offer, as are the arrays below. */
    private final ValueEstimate[] values;

    private final byte[] matches;
    private final int[] bestVariant;

    ValueRanking(CandidateFilter candidateFilter) {
        super(candidateFilter);
        this.uplift = strategy.scoring().method() == NodeConfigs.ScoreMethod.UPLIFT;
        this.baseline = uplift
                ? strategy.scorer().predict(ScoringTarget.NO_OFFER, candidateFilter.context.facts())
                : new Prediction(0, 0);
        this.values =
                candidates.values.given(strategy.values(), strategy.scoring().learnValue());
        this.matches = FormulaRanking.matches(candidateFilter);
        this.bestVariant = new int[values.length];
        weighAll(candidateFilter.open);
    }

    private ValueRanking(ValueRanking all, boolean[] among) {
        super(all.candidateFilter);
        this.uplift = all.uplift;
        this.baseline = all.baseline;
        this.values = all.values;
        this.matches = all.matches;
        this.bestVariant = new int[values.length];
        weighAll(among);
    }

    /** An earlier pick may have closed an offer's cheapest channel. */
    @Override
    Ranking forSlot(ChannelResolver.@Nullable ResolvedPlacement placement, boolean[] available) {
        return new ValueRanking(this, within(placement, available));
    }

    @Override
    boolean isWorthShowing(int offer) {
        return rankingKey[offer] > 0;
    }

    /** Not one that would lose money even if it were sure to convert. */
    @Override
    boolean isWorthTrying(int offer) {
        int variant = bestVariant[offer];
        double mostValue = values[offer].amount() * (1 + 2 * values[offer].deviation());
        return candidateFilter.fit[variant] > 0 && (mostValue > candidates.cost[variant] || awaitsValue(offer));
    }

    @Override
    boolean allows(int offer, int variant) {
        return Objects.equals(
                candidates.variants[variant].target().channelId(),
                candidates.variants[bestVariant[offer]].target().channelId());
    }

    @Override
    Candidate candidate(int offer) {
        int variant = bestVariant[offer];
        OfferPlan plan = candidates.offers.get(offer);
        double propensity = propensity(offer, variant);
        Factors factors = new Factors(
                propensity,
                Factors.relevance(matches[offer]),
                plan.impact(),
                Factors.emphasis(plan),
                candidateFilter.fit[variant]);
        Valuation valuation = new Valuation(
                worth(offer, variant),
                values[offer].amount(),
                candidates.cost[variant],
                uplift ? baseline.propensity() : null,
                values[offer].reported(),
                deviation(offer, propensity) * propensity
                        > RELIABLE_DEVIATION * Math.abs(propensity - baseline.propensity()));
        return new Candidate(
                plan,
                openVariants(offer),
                factors,
                isMandatory(offer) ? 1 : rankingKey[offer],
                isMandatory(offer),
                valuation);
    }

    /**
     * Each contender stands by the logarithm of its propensity over the one that it would need to be the best, so a dear offer
     * with few trials is near the top even at a low rate. Making no offer contends too, if it is the best, or if there is a
     * baseline to be learned from it.
     */
    @Override
    ExplorationSample draw(int[] offers, boolean first) {
        boolean anyWorth = isWorthShowing(offers[0]);
        IntStream all = IntStream.of(offers);
        IntStream nothing = IntStream.of(ExplorationSample.NO_OFFER);
        int[] contenders = (!anyWorth
                        ? IntStream.concat(nothing, all)
                        : uplift && first ? IntStream.concat(all, nothing) : all)
                .toArray();
        double[] standing = new double[contenders.length];
        double[] uncertainty = new double[contenders.length];
        for (int i = 0; i < contenders.length; i++) {
            boolean none = contenders[i] == ExplorationSample.NO_OFFER;
            int offer = none ? offers[0] : contenders[i];
            double needed = neededPropensity(offer, none || !anyWorth ? 0 : rankingKey[offers[0]]);
            double lead = awaitsValue(offer) ? -UNVALUED_GAP : logRatio(propensity(offer, bestVariant[offer]), needed);
            standing[i] = i == 0 ? 0 : Math.min(0, none ? -lead : lead);
            uncertainty[i] =
                    none && i == 0 ? MIN_DEVIATION : (anyWorth && !none ? BOTH_ENDS : 1) * deviation(offer, needed);
        }
        return new ExplorationSample(
                candidates.offers, contenders, strategy.exploration().chances(standing, uncertainty));
    }

    @Override
    boolean weigh(int offer, boolean[] among) {
        boolean found = false;
        for (int variant = candidates.firstVariant[offer]; variant < candidates.firstVariant[offer + 1]; variant++) {
            if (among[variant]) {
                double worth = worth(offer, variant);
                double key = worth > 0 ? worth * candidateFilter.fit[variant] : worth;
                if (!found || key > rankingKey[offer]) {
                    rankingKey[offer] = key;
                    bestVariant[offer] = variant;
                }
                found = true;
            }
        }
        return found;
    }

    private double worth(int offer, int variant) {
        // Adding zero makes -0.0 and 0.0 one value.
        return (propensity(offer, variant) - baseline.propensity()) * values[offer].amount()
                - candidates.cost[variant]
                + 0.0;
    }

    /** Of a conversion, which not every success is. */
    private double propensity(int offer, int variant) {
        return candidateFilter.predictions.propensity()[variant] * values[offer].conversionShare();
    }

    private double neededPropensity(int offer, double key) {
        int variant = bestVariant[offer];
        double gain = key / candidateFilter.fit[variant] + candidates.cost[variant];
        return baseline.propensity() + (values[offer].amount() > 0 ? gain / values[offer].amount() : 1);
    }

    /** Of the logarithm of the propensity over {@code reference}, which is made of the baseline and of a share of the value. */
    private double deviation(int offer, double reference) {
        int variant = bestVariant[offer];
        double own = candidateFilter.predictions.deviation()[variant]
                * (1 - candidateFilter.predictions.propensity()[variant]);
        double baselineShare = reference > 0 ? Math.min(1, baseline.propensity() / reference) : 0;
        double ofBaseline = baselineShare * baseline.deviation() * (1 - baseline.propensity());
        double ofValue = (1 - baselineShare) * values[offer].deviation();
        return Math.sqrt(own * own + ofBaseline * ofBaseline + ofValue * ofValue) + MIN_DEVIATION;
    }

    private boolean awaitsValue(int offer) {
        if (values[offer].amount() != 0 || values[offer].reported() > 0) {
            return false;
        }
        Offer spec = candidates.offers.get(offer).offer();
        return !spec.hasValue() && spec.learnValue() && strategy.scoring().learnValue();
    }

    private static double logRatio(double one, double other) {
        return one <= 0 ? -MAX_GAP : Math.max(-MAX_GAP, Math.min(MAX_GAP, Math.log(one / other)));
    }
}
