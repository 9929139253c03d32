package dev.nextbest.decisioning.ml.regression;

import java.util.Arrays;
import java.util.List;

/** A sample as arrays, with the odds that the fit so far gives each row. */
final class Residuals {
    /** Keeps the odds, and their products, within a double. */
    private static final double MAX_ODDS = 1e30;

    /** The priors and the pairs were chosen on the same rows, so a row has more say than its uncertainty accounts for. */
    private static final double OPTIMISM = 1.4;

    /** Bounds the step where the uncertainty is overstated. */
    private static final double MIN_OTHERS_SHARE = 0.5;

    /** @param logOdds as the model gives them outside the thinned sample */
    record Unseen(double logOdds, double gradient, double information) {}

    final int size;
    final int offers;
    final GroupMatrix groups;
    final int[] offer;
    private final double[] weight;
    private final double[] label;
    private final double[] odds;
    private final double[] thinning;

    /** The slope of each row's log-likelihood in its log-odds. */
    final double[] gradient;

    /** Its curvature, which is how much the row can tell. */
    final double[] information;

    Residuals(TrainingSet sample) {
        List<WeightedExample> rows = sample.observations();
        size = rows.size();
        offers = sample.actions().size();
        groups = GroupMatrix.of(sample.actions());
        offer = rows.stream().mapToInt(WeightedExample::offer).toArray();
        weight = rows.stream().mapToDouble(WeightedExample::weight).toArray();
        label = rows.stream().mapToDouble(row -> row.success() ? 1 : 0).toArray();
        odds = new double[size];
        Arrays.fill(odds, 1);
        gradient = new double[size];
        information = new double[size];
        thinning = sample.thinning().stream().mapToDouble(Double::doubleValue).toArray();
        shift(new short[size], 1, thinning);
    }

    private Residuals(Residuals other) {
        size = other.size;
        offers = other.offers;
        groups = other.groups;
        offer = other.offer;
        weight = other.weight;
        label = other.label;
        thinning = other.thinning;
        odds = other.odds.clone();
        gradient = other.gradient.clone();
        information = other.information.clone();
    }

    Residuals copy() {
        return new Residuals(this);
    }

    /**
     * A row as the fit would see it had it not been among the rows, by one Newton step. A fit always looks too timid
     * on its own rows, so calibrating on those would make it over-confident.
     *
     * @param uncertainty the variance of the row's log-odds
     */
    Unseen unseen(int row, double uncertainty) {
        double logOdds = Math.log(odds[row])
                - OPTIMISM
                        * gradient[row]
                        * uncertainty
                        / Math.max(MIN_OTHERS_SHARE, 1 - information[row] * uncertainty);
        double failure = 1 / (1 + Math.exp(logOdds));
        return new Unseen(
                logOdds - thinning[offer[row]],
                weight[row] * (label[row] - 1 + failure),
                weight[row] * failure * (1 - failure));
    }

    /** Sums the rows from {@code from} up to {@code to} by offer and bin. */
    ResidualHistogram histogram(short[] binOfRow, int bins, int from, int to) {
        ResidualHistogram sums = new ResidualHistogram(offers, bins);
        for (int row = from; row < to; row++) {
            int cell = offer[row] * bins + binOfRow[row];
            sums.gradient[cell] += gradient[row];
            sums.information[cell] += information[row];
        }
        return sums;
    }

    /** @param change in log-odds, by offer and bin */
    void shift(short[] binOfRow, int bins, double[] change) {
        double[] factor = new double[change.length];
        for (int cell = 0; cell < change.length; cell++) {
            factor[cell] = change[cell] == 0 ? 1 : Math.exp(change[cell]);
        }
        for (int row = 0; row < size; row++) {
            scale(row, factor[offer[row] * bins + binOfRow[row]]);
        }
    }

    private void scale(int row, double factor) {
        double scaled = odds[row] * factor;
        odds[row] = scaled > MAX_ODDS ? MAX_ODDS : scaled;
        double failure = 1 / (1 + odds[row]);
        gradient[row] = weight[row] * (label[row] - 1 + failure);
        information[row] = weight[row] * failure * (1 - failure);
    }
}
