package dev.nextbest.interaction.report;

import org.jspecify.annotations.Nullable;

/** A share, with its 95% Wilson interval, which stays sensible for few trials and for shares near 0. */
record Rate(double value, double low, double high) {
    private static final double Z = 1.959964;

    /** Null without trials. More successes than trials, as when impressions go unreported, count as all. */
    static @Nullable Rate of(long successes, long trials) {
        if (trials == 0) {
            return null;
        }
        double n = (double) trials;
        double share = Math.min(1, (double) successes / n);
        double centre = share + Z * Z / (2 * n);
        double margin = Z * Math.sqrt(share * (1 - share) / n + Z * Z / (4 * n * n));
        double scale = 1 + Z * Z / n;
        return new Rate(share, share == 0 ? 0 : (centre - margin) / scale, share == 1 ? 1 : (centre + margin) / scale);
    }
}
