package dev.nextbest.decisioning.scoring;

/** @param deviation the model's doubt about the propensity, in log-odds */
public record Belief(double propensity, double deviation) {
    /** Without a model. */
    public static final Belief NONE = new Belief(0.5, 0);
}
