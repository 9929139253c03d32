package dev.nextbest.decisioning.scoring;

/** A {@link Belief} for each target of a {@link Slate}. */
@SuppressWarnings("ArrayRecordComponent") // The result of the inner loop of scoring.
public record Beliefs(double[] propensity, double[] deviation) {
    Beliefs(int size) {
        this(new double[size], new double[size]);
    }
}
