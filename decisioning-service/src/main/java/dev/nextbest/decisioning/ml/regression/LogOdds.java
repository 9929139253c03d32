package dev.nextbest.decisioning.ml.regression;

import dev.nextbest.decisioning.ml.feature.FeatureVector;
import org.jspecify.annotations.Nullable;

/**
 * What a model believes of one customer, for all offers at once. The features that only some offers have, such as the history
 * with one category, are applied as differences from the sum, so that they cost nothing for the others.
 */
public final class LogOdds {
    /** The correction is flat at its limits, but no prediction is certain. */
    private static final double MIN_DEVIATION = 1e-6;

    /** One table's row that stands in place of another. */
    private static final class Swap {
        final float[] meanOut;
        final float[] meanIn;
        final float[] varianceOut;
        final float[] varianceIn;
        final @Nullable Swap next;

        Swap(CoefficientTable table, int from, int to, @Nullable Swap next) {
            this.meanOut = table.mean()[from];
            this.meanIn = table.mean()[to];
            this.varianceOut = table.variance()[from];
            this.varianceIn = table.variance()[to];
            this.next = next;
        }
    }

    private final ModelWeights weights;
    private final int[] bins;
    private final float[] mean;
    private final float[] variance;
    private final @Nullable Swap swaps;

    private LogOdds(ModelWeights weights, int[] bins, float[] mean, float[] variance, @Nullable Swap swaps) {
        this.weights = weights;
        this.bins = bins;
        this.mean = mean;
        this.variance = variance;
        this.swaps = swaps;
    }

    /** In the first slot of the commonest placement. */
    public static LogOdds of(ModelWeights weights, FeatureVector features) {
        float[] mean = weights.baseRates().mean()[0].clone();
        float[] variance = weights.baseRates().variance()[0].clone();
        int[] bins = weights.layout().binsOf(features);
        for (int predictor = 0; predictor < bins.length; predictor++) {
            CoefficientTable table = weights.tables().get(predictor);
            add(mean, table.mean()[bins[predictor]]);
            add(variance, table.variance()[bins[predictor]]);
        }
        return new LogOdds(weights, bins, mean, variance, null);
    }

    /** In the first slot of a placement. Call it once at most. */
    public LogOdds in(@Nullable String placementId) {
        int row = weights.positions().firstRowOf(placementId);
        return row == 0
                ? this
                : new LogOdds(weights, bins, mean, variance, new Swap(weights.baseRates(), 0, row, swaps));
    }

    public LogOdds with(FeatureVector more) {
        int[] changed = more.size() == 0 ? bins : weights.layout().overlay(bins, more);
        Swap all = swaps;
        for (int predictor = 0; changed != bins && predictor < bins.length; predictor++) {
            if (changed[predictor] != bins[predictor]) {
                all = new Swap(weights.tables().get(predictor), bins[predictor], changed[predictor], all);
            }
        }
        return changed == bins ? this : new LogOdds(weights, changed, mean, variance, all);
    }

    public boolean finite() {
        float sum = 0;
        for (int column = 0; column < mean.length; column++) {
            sum += mean[column] + variance[column];
        }
        return Float.isFinite(sum);
    }

    /**
     * Writes one action's propensity and deviation. The deviation is on the corrected scale and measured upwards, since it
     * matters for how much better an offer might be.
     */
    public void predict(Columns columns, double[] propensities, double[] deviations, int at) {
        double sum = columns.meanIn(mean);
        double spread = columns.varianceIn(variance);
        for (Swap swap = swaps; swap != null; swap = swap.next) {
            sum += columns.meanIn(swap.meanIn) - columns.meanIn(swap.meanOut);
            spread += columns.varianceIn(swap.varianceIn) - columns.varianceIn(swap.varianceOut);
        }
        Calibrator calibrator = weights.calibrator();
        double corrected = calibrator.apply(sum);
        propensities[at] = 1 / (1 + Math.exp(-corrected));
        deviations[at] =
                2 * (calibrator.apply(sum + Math.sqrt(spread > 0 ? spread : 0) / 2) - corrected) + MIN_DEVIATION;
    }

    private static void add(float[] sum, float[] row) {
        for (int column = 0; column < sum.length; column++) {
            sum[column] += row[column];
        }
    }
}
