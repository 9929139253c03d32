package dev.nextbest.decisioning.fit;

/**
 * One predictor's part of the log-odds, by bin and then by offer, so that scoring every offer adds up whole rows.
 * Column 0 serves the offers that have no column.
 */
@SuppressWarnings("ArrayRecordComponent") // The inner loop of scoring.
public record Table(float[][] mean, float[][] variance) {
    static Table empty(int bins, int offers) {
        return new Table(new float[bins][offers + 1], new float[bins][offers + 1]);
    }
}
