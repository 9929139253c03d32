package dev.nextbest.decisioning.ml.regression;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * One pattern over a run of a predictor's bins, such as a slope or a single step, and how strongly each offer follows
 * it. That strength is a part that all offers share, a part for each of the offer's groups, and the offer's own, so
 * offers with little data lean on those like them.
 */
final class Term {
    /** Newton's method overshoots on outcomes that are nearly certain. */
    private static final double MAX_STEP = 1.5;

    private final int firstBin;
    private final double[] pattern;
    private final double[] own;
    private final double[] information;
    private final TermPriors priors;
    private final double[] ofGroup;
    private final double[] groupInformation;

    /** By offer, the sum of the shared part and those of its groups. */
    private final double[] inherited;

    private double shared;
    private double sharedInformation;

    Term(int firstBin, double[] pattern, int offers, TermPriors priors) {
        this.firstBin = firstBin;
        this.pattern = pattern;
        this.priors = priors;
        this.own = new double[offers];
        this.information = new double[offers];
        this.inherited = new double[offers];
        this.ofGroup = new double[priors.groups.size()];
        this.groupInformation = new double[priors.groups.size()];
    }

    /**
     * Takes one Newton step, and leaves in {@code sums} what is still unexplained.
     *
     * @param change gains the step, by offer and bin
     */
    void improve(ResidualHistogram sums, double[] change) {
        double[] pull = pull(sums);
        double[] before = inherited.clone();
        improveShared(pull);
        for (int group = 0; group < ofGroup.length; group++) {
            improveGroup(group, pull);
        }
        double precision = 1 / priors.own.variance();
        for (int offer = 0; offer < own.length; offer++) {
            double inheritedStep = inherited[offer] - before[offer];
            double best = unexplained(offer, pull) / (information[offer] + precision);
            double step = limit(best - own[offer] + inheritedStep);
            own[offer] += step - inheritedStep;
            apply(sums, offer, step, change);
        }
    }

    private void improveShared(double[] pull) {
        double gradient = -shared / priors.shared.variance();
        sharedInformation = 0;
        for (int offer = 0; offer < own.length; offer++) {
            double share = leftToShare(offer);
            gradient += unexplained(offer, pull) * share;
            sharedInformation += information[offer] * share;
        }
        double step = limit(gradient * sharedVariance());
        shared += step;
        for (int offer = 0; offer < own.length; offer++) {
            inherited[offer] += step;
        }
    }

    private void improveGroup(int group, double[] pull) {
        int[] members = priors.groups.members[group];
        float[] loadings = priors.groups.loadings[group];
        double gradient = -ofGroup[group] / priors.ofGroup[group].variance();
        groupInformation[group] = 0;
        for (int i = 0; i < members.length; i++) {
            double share = leftToShare(members[i]) * loadings[i];
            gradient += unexplained(members[i], pull) * share;
            groupInformation[group] += information[members[i]] * share * loadings[i];
        }
        double step = limit(gradient * groupVariance(group));
        ofGroup[group] += step;
        for (int i = 0; i < members.length; i++) {
            inherited[members[i]] += step * loadings[i];
        }
    }

    private double unexplained(int offer, double[] pull) {
        return pull[offer] - information[offer] * inherited[offer];
    }

    /** The share of an offer's evidence that its own part does not absorb. */
    private double leftToShare(int offer) {
        return 1 / (1 + information[offer] * priors.own.variance());
    }

    private double sharedVariance() {
        return 1 / (sharedInformation + 1 / priors.shared.variance());
    }

    private double groupVariance(int group) {
        return 1 / (groupInformation[group] + 1 / priors.ofGroup[group].variance());
    }

    /** @param distinct by offer, the share of the term's information that the offer's base rate does not absorb */
    void testify(IntToDoubleFunction distinct) {
        double meanDistinct = 0;
        double total = 1e-12;
        for (int offer = 0; offer < own.length; offer++) {
            double share = distinct.applyAsDouble(offer);
            priors.own.decide(own[offer], information[offer], share);
            meanDistinct += share * information[offer];
            total += information[offer];
        }
        priors.shared.decide(shared, sharedInformation, meanDistinct / total);
        for (int group = 0; group < ofGroup.length; group++) {
            priors.ofGroup[group].decide(ofGroup[group], groupInformation[group], meanDistinct / total);
        }
    }

    /** Adds its mean and variance to a table's rows. Column 0 is for an offer that has no data, and the groups come last. */
    void addTo(CoefficientTable table, IntToDoubleFunction distinct) {
        double[] inheritedVariance = new double[own.length];
        Arrays.fill(inheritedVariance, sharedVariance());
        addTo(table, 0, shared, priors.own.variance() + sharedVariance());
        for (int group = 0; group < ofGroup.length; group++) {
            addTo(table, 1 + own.length + group, ofGroup[group], groupVariance(group));
            float[] loadings = priors.groups.loadings[group];
            for (int i = 0; i < loadings.length; i++) {
                inheritedVariance[priors.groups.members[group][i]] += groupVariance(group) * loadings[i] * loadings[i];
            }
        }
        for (int offer = 0; offer < own.length; offer++) {
            double unknown = leftToShare(offer);
            double uncertainty = (priors.own.variance() + inheritedVariance[offer] * unknown) * unknown;
            addTo(table, 1 + offer, inherited[offer] + own[offer], uncertainty * distinct.applyAsDouble(offer));
        }
    }

    private void addTo(CoefficientTable table, int column, double strength, double uncertainty) {
        for (int i = 0; i < pattern.length; i++) {
            table.mean()[firstBin + i][column] += (float) (strength * pattern[i]);
            table.variance()[firstBin + i][column] += (float) (uncertainty * pattern[i] * pattern[i]);
        }
    }

    double information(int offer) {
        return information[offer];
    }

    /** By offer, the evidence in {@code recent} that the strength has changed by about this variance. */
    void addEvidenceOfChange(ResidualHistogram recent, double variance, double[] evidence) {
        for (int offer = 0; offer < own.length; offer++) {
            double lately = informationIn(recent, offer);
            if (lately > 0) {
                // The fit has already moved towards the recent rows, and hides that share of a change.
                double visible = 1 - Math.min(0.9, lately / (information[offer] + 1 / variance));
                evidence[offer] += ResidualHistogram.evidence(gradientIn(recent, offer), lately * visible, variance);
            }
        }
    }

    /** By offer, the gradient as it would be without this term. */
    private double[] pull(ResidualHistogram sums) {
        double[] pull = new double[own.length];
        for (int offer = 0; offer < own.length; offer++) {
            information[offer] = informationIn(sums, offer);
            pull[offer] = gradientIn(sums, offer) + information[offer] * (inherited[offer] + own[offer]);
        }
        return pull;
    }

    private double gradientIn(ResidualHistogram sums, int offer) {
        double sum = 0;
        for (int i = 0, cell = offer * sums.bins + firstBin; i < pattern.length; i++, cell++) {
            sum += pattern[i] * sums.gradient[cell];
        }
        return sum;
    }

    private double informationIn(ResidualHistogram sums, int offer) {
        double sum = 0;
        for (int i = 0, cell = offer * sums.bins + firstBin; i < pattern.length; i++, cell++) {
            sum += pattern[i] * pattern[i] * sums.information[cell];
        }
        return sum;
    }

    private void apply(ResidualHistogram sums, int offer, double step, double[] change) {
        for (int i = 0, cell = offer * sums.bins + firstBin; i < pattern.length; i++, cell++) {
            sums.gradient[cell] -= sums.information[cell] * pattern[i] * step;
            change[cell] += pattern[i] * step;
        }
    }

    private static double limit(double step) {
        return step > MAX_STEP ? MAX_STEP : step < -MAX_STEP ? -MAX_STEP : step;
    }
}
