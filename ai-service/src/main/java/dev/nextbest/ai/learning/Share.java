package dev.nextbest.ai.learning;

import org.hipparchus.special.Beta;

/** So many hits in so many trials. */
public record Share(long hits, long trials) {
    public static final Share NONE = new Share(0, 0);

    public double rate() {
        return trials == 0 ? 0 : (double) hits / (double) trials;
    }

    public Share plus(Share other) {
        return new Share(hits + other.hits, trials + other.trials);
    }

    Share minus(Share other) {
        return new Share(hits - other.hits, trials - other.trials);
    }

    /** The chance of its getting so few of their hits together if both had one rate. It holds for rare hits too. */
    double chanceOfBeingBelow(Share other) {
        if (trials == 0 || rate() >= other.rate()) {
            return 1;
        }
        Share both = plus(other);
        return Beta.regularizedBeta(
                (double) other.trials / (double) both.trials, (double) other.hits, (double) hits + 1);
    }
}
