package dev.nextbest.decisioning.ml.regression;

/** The kinds of {@link Term}, from coarse to fine. Each predictor has one prior for each, so data picks the detail. */
enum TermResolution {
    BASE_RATE(0.3),
    /** What a placement adds. Offers differ little in it, or their base rates could not be told from it. */
    PLACEMENT(0.01),
    /** What each lower slot of a placement adds. */
    SLOT(0.002),
    SLOPE(0.06),
    BEND(0.018),
    WAVE(0.0054),
    RIPPLE(0.0016),
    RANGE(0.005),
    CATEGORY(0.1),
    COMBINATION(0.2);

    private static final double CONVICTION = 0.3;
    private static final double BASE_RATE_CONVICTION = 2;
    private static final double BASE_RATE_VARIANCE = 6;
    private static final double POSITION_VARIANCE = 1;

    /** Of a coefficient in log-odds, before there is any data. */
    final double variance;

    TermResolution(double variance) {
        this.variance = variance;
    }

    /** Of the cosine with this many half-periods across a field's ranks. */
    static TermResolution ofCurve(int halfPeriods) {
        return halfPeriods == 1 ? SLOPE : halfPeriods == 2 ? BEND : halfPeriods <= 4 ? WAVE : RIPPLE;
    }

    /** Of the part that all offers have in common. */
    double sharedVariance() {
        return 0.3 * variance;
    }

    /** Of the part that the offers of one group have in common. */
    double groupVariance() {
        return 0.5 * variance;
    }

    Prior sharedPrior() {
        return switch (this) {
            case BASE_RATE -> Prior.fixed(BASE_RATE_VARIANCE);
            case PLACEMENT, SLOT -> Prior.fixed(POSITION_VARIANCE);
            default -> new Prior(sharedVariance(), CONVICTION);
        };
    }

    Prior ownPrior() {
        return this == SLOT ? Prior.fixed(variance) : new Prior(variance, conviction());
    }

    Prior groupPrior() {
        return new Prior(groupVariance(), CONVICTION);
    }

    boolean isPosition() {
        return this == PLACEMENT || this == SLOT;
    }

    /** The finest terms are many and each says little, so groups would cost more time there than they save data. */
    boolean followsGroups() {
        return !isPosition() && this != RIPPLE && this != RANGE;
    }

    private double conviction() {
        return (this == BASE_RATE || this == PLACEMENT) ? BASE_RATE_CONVICTION : CONVICTION;
    }

    boolean isStep() {
        return this == RANGE || this == CATEGORY || this == COMBINATION;
    }
}
