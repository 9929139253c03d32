package dev.nextbest.decisioning.fit;

/** What a model believes of one customer, by the column of each offer. */
@SuppressWarnings("ArrayRecordComponent") // The result of the inner loop of scoring.
public record LogOdds(float[] mean, float[] variance, Link link) {
    public double probability(int column) {
        return 1 / (1 + Math.exp(-link.apply(mean[column])));
    }

    public double deviation(int column) {
        return Math.sqrt(variance[column]);
    }
}
