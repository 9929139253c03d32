package dev.nextbest.decisioning.core.statistics;

/** A figure with its 95% interval. */
public record Estimate(double estimate, double lower, double upper) {
    static final double Z = 1.959963984540054;

    static Estimate around(double estimate, double halfWidth) {
        return new Estimate(estimate, estimate - halfWidth, estimate + halfWidth);
    }

    /** Wilson's interval, which holds for small counts too. */
    public static Estimate ofShare(long hits, long trials) {
        if (trials == 0) {
            return new Estimate(0, 0, 1);
        }
        double share = (double) hits / trials;
        double pull = Z * Z / trials;
        double centre = (share + pull / 2) / (1 + pull);
        double halfWidth = Z * Math.sqrt((share * (1 - share) + pull / 4) / trials) / (1 + pull);
        return new Estimate(
                share,
                Math.max(0, Math.min(share, centre - halfWidth)),
                Math.min(1, Math.max(share, centre + halfWidth)));
    }

    /** @param factor 0 or more */
    public Estimate times(double factor) {
        return new Estimate(estimate * factor, lower * factor, upper * factor);
    }

    public boolean covers(double value) {
        return lower <= value && value <= upper;
    }
}
