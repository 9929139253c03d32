package dev.nextbest.decisioning.ml.regression;

import java.util.Arrays;

/**
 * One predictor's part of the log-odds, by bin and then by offer, so that scoring every offer adds up whole rows.
 * Column 0 serves the offers that have no column, together with the columns of their groups, which come last.
 */
@SuppressWarnings("ArrayRecordComponent") // The inner loop of scoring.
public record CoefficientTable(float[][] mean, float[][] variance) {
    static CoefficientTable empty(int bins, int offers) {
        return new CoefficientTable(new float[bins][offers + 1], new float[bins][offers + 1]);
    }

    /** Makes one bin add nothing. */
    CoefficientTable clear(int bin) {
        Arrays.fill(mean[bin], 0);
        Arrays.fill(variance[bin], 0);
        return this;
    }
}
