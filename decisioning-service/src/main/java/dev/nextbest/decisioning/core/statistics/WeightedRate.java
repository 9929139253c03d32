package dev.nextbest.decisioning.core.statistics;

import java.util.function.DoublePredicate;
import org.hipparchus.special.Beta;

/**
 * The success rate that one choice would have had if it had been made every time, from trials in which it was drawn with
 * known chances (the self-normalised inverse propensity estimate). Not thread-safe.
 */
public final class WeightedRate {
    private static final double ALPHA = 0.05;
    private static final int BISECTIONS = 50;

    private double weights;
    private double squares;
    private double successes;
    private double value;

    /** What {@code weights} and {@code squares} are expected to be, given the chances. */
    private double expectedWeights;

    private double expectedSquares;

    /** A trial in which it was drawn. If its chance is known only when it is drawn, call {@link #contended} with it too. */
    public void drawn(double chance, boolean success, double earned) {
        weights += 1 / chance;
        squares += 1 / (chance * chance);
        successes += success ? 1 / chance : 0;
        value += earned / chance;
    }

    /** @param trials how many trials with this chance it stands for */
    public void contended(double chance, double trials) {
        expectedWeights += trials;
        expectedSquares += trials / chance;
    }

    public void add(WeightedRate other) {
        weights += other.weights;
        squares += other.squares;
        successes += other.successes;
        value += other.value;
        expectedWeights += other.expectedWeights;
        expectedSquares += other.expectedSquares;
    }

    public double valuePerTrial() {
        return weights == 0 ? 0 : value / weights;
    }

    /**
     * As so many plain trials. The draws alone would overstate their number until the choice has come up where it is rare, so
     * the chances bound it too.
     */
    public Moments effective() {
        if (weights == 0) {
            return Moments.ofShare(0, 0);
        }
        long trials =
                Math.round(Math.min(weights * weights / squares, expectedWeights * expectedWeights / expectedSquares));
        double hits = trials * successes / weights;
        return new Moments(trials, hits, hits);
    }

    /** With an interval that holds however often one looks: Robbins' beta-binomial mixture. */
    public Estimate sequential() {
        Moments trials = effective();
        if (trials.count() == 0) {
            return new Estimate(weights == 0 ? 0 : successes / weights, 0, 1);
        }
        double hits = trials.sum();
        double misses = Math.max(0, trials.count() - hits);
        double bound = Beta.logBeta(hits + 1, misses + 1) + Math.log(ALPHA);
        DoublePredicate plausible = rate -> hits * Math.log(rate) + misses * Math.log1p(-rate) > bound;
        return new Estimate(trials.mean(), edge(trials.mean(), 0, plausible), edge(trials.mean(), 1, plausible));
    }

    private static double edge(double inside, double outside, DoublePredicate plausible) {
        double in = inside;
        double out = outside;
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = (in + out) / 2;
            in = plausible.test(middle) ? middle : in;
            out = in == middle ? out : middle;
        }
        return out;
    }
}
