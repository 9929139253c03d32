package dev.nextbest.decisioning.ml.value;

import java.util.Map;
import java.util.function.BiFunction;

/** What has been reported about the value of each offer's successes. Immutable. */
public record OfferValues(Map<String, ValueSummary> byOffer) {
    public static final OfferValues NONE = new OfferValues(Map.of());

    /** Of the logarithm of a stated value, as long as the reported ones agree with it. */
    private static final double STATED_VARIANCE = 0.15;

    /** Of one order's value relative to the mean, before there is data, and as how many orders that counts. */
    private static final double TYPICAL_RELATIVE_VARIANCE = 0.5;

    private static final double TYPICAL_COUNT = 2;

    /** A single order has no others to be capped by, so it counts as this many times the stated value at most. */
    private static final double FIRST_ORDER_CAP = 2;

    private static final double MIN_RATIO = 1e-6;

    /** As how many successes the tenant's conversion share counts in an offer's. */
    private static final double SHARE_PRIOR = 4;

    /**
     * @param successes all of them, clicks too
     * @param count how many conversion values {@code mean} is of
     */
    public record ValueSummary(double successes, double conversions, int count, double mean, double relativeVariance) {
        static final ValueSummary NONE = new ValueSummary(0, 0, 0, 0, 0);
    }

    /** Gives the estimates of several offers, each from its id and its stated value, which is 0 if it has none. */
    public BiFunction<String, Double, ValueEstimate> estimator() {
        double successes =
                byOffer.values().stream().mapToDouble(ValueSummary::successes).sum();
        double conversions =
                byOffer.values().stream().mapToDouble(ValueSummary::conversions).sum();
        boolean anyValue = byOffer.values().stream().anyMatch(summary -> summary.count() > 0);
        // Where nothing is ever reported as a conversion, the successes are what the stated values are about.
        double usualShare = conversions == 0 ? 1 : (conversions + 1) / (successes + 1);
        return (offerId, stated) -> {
            ValueSummary summary = byOffer.getOrDefault(offerId, ValueSummary.NONE);
            double share = conversions == 0
                    ? 1
                    : (summary.conversions() + SHARE_PRIOR * usualShare) / (summary.successes() + SHARE_PRIOR);
            double shareVariance = (1 - share) / (summary.conversions() + 1);
            return summary.count() == 0
                    ? new ValueEstimate(stated, Math.sqrt((anyValue ? STATED_VARIANCE : 0) + shareVariance), share, 0)
                    : blend(stated, summary, share, shareVariance);
        };
    }

    /** The stated value is a prior with heavy tails: the further off it proves to be, the sooner it gives way. */
    private static ValueEstimate blend(double stated, ValueSummary summary, double share, double shareVariance) {
        int count = summary.count();
        double error = (count * summary.relativeVariance() + TYPICAL_COUNT * TYPICAL_RELATIVE_VARIANCE)
                / (count + TYPICAL_COUNT)
                / count;
        if (stated <= 0) {
            return new ValueEstimate(summary.mean(), Math.sqrt(error + shareVariance), share, count);
        }
        double ratio = Math.max(MIN_RATIO, summary.mean() / stated);
        double distance = Math.log(count == 1 ? Math.min(FIRST_ORDER_CAP, ratio) : ratio);
        double prior = STATED_VARIANCE + distance * distance / 2;
        double weight = prior / (prior + error);
        return new ValueEstimate(
                stated * Math.exp(weight * distance), Math.sqrt(weight * error + shareVariance), share, count);
    }
}
