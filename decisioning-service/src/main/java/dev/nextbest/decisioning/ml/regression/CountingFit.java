package dev.nextbest.decisioning.ml.regression;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The models that only count successes and failures. */
public final class CountingFit {
    private static final int NAIVE_RANGES = 10;

    /** An offer's record with its prior added, which makes it a Beta distribution. */
    public record Arm(double alpha, double beta) {
        double logOdds() {
            return Math.log(alpha / beta);
        }

        double variance() {
            return 1 / alpha + 1 / beta;
        }
    }

    private CountingFit() {}

    /** By offer, with the thinning undone. */
    public static Map<String, Arm> arms(TrainingSet sample, Arm prior) {
        double[][][] counts = count(sample, new short[sample.size()], 1);
        Map<String, Arm> arms = new LinkedHashMap<>();
        for (int offer = 0; offer < counts.length; offer++) {
            double thinning = Math.exp(sample.thinning().get(offer));
            arms.put(
                    sample.actions().get(offer).id(),
                    new Arm(
                            prior.alpha() + counts[offer][1][0] * Math.max(1, 1 / thinning),
                            prior.beta() + counts[offer][0][0] * Math.max(1, thinning)));
        }
        return arms;
    }

    /** One rate for each offer, whoever the customer is. */
    public static ModelWeights rates(Map<String, Arm> arms, Arm untried) {
        return new ModelWeights(
                PredictorLayout.EMPTY,
                List.copyOf(arms.keySet()),
                baseRates(arms, untried),
                List.of(),
                Calibrator.NONE);
    }

    /** @param smoothing Laplace's: what is added to every count */
    public static ModelWeights naiveBayes(TrainingSet sample, Predicate<String> allowed, double smoothing) {
        PredictorLayout layout = FeatureBinner.layoutFor(sample, allowed, NAIVE_RANGES);
        short[][] bins = sample.binned(layout);
        List<CoefficientTable> tables = IntStream.range(0, bins.length)
                .mapToObj(field ->
                        likelihoodRatios(count(sample, bins[field], layout.bins(field)), layout.bins(field), smoothing))
                .toList();
        Arm prior = new Arm(smoothing, smoothing);
        return new ModelWeights(
                layout, sample.offerIds(), baseRates(arms(sample, prior), prior), tables, Calibrator.NONE);
    }

    private static CoefficientTable baseRates(Map<String, Arm> arms, Arm untried) {
        List<Arm> columns =
                Stream.concat(Stream.of(untried), arms.values().stream()).toList();
        CoefficientTable table = CoefficientTable.empty(1, arms.size());
        for (int column = 0; column < columns.size(); column++) {
            table.mean()[0][column] = (float) columns.get(column).logOdds();
            table.variance()[0][column] = (float) columns.get(column).variance();
        }
        return table;
    }

    private static CoefficientTable likelihoodRatios(double[][][] counts, int bins, double smoothing) {
        CoefficientTable table = CoefficientTable.empty(bins, counts.length);
        for (int offer = 0; offer < counts.length; offer++) {
            Arm all = new Arm(
                    DoubleStream.of(counts[offer][1]).sum() + smoothing * bins,
                    DoubleStream.of(counts[offer][0]).sum() + smoothing * bins);
            for (int bin = 0; bin < bins; bin++) {
                Arm here = new Arm(counts[offer][1][bin] + smoothing, counts[offer][0][bin] + smoothing);
                // Smoothing alone would favour the rarer outcome for a value that was never seen, such as a missing
                // one.
                boolean seen = counts[offer][1][bin] + counts[offer][0][bin] > 0;
                table.mean()[bin][offer + 1] = seen ? (float) (here.logOdds() - all.logOdds()) : 0;
                table.variance()[bin][offer + 1] = (float) (here.variance() - all.variance());
            }
        }
        return table;
    }

    /** By offer, then 0 for failures and 1 for successes, then by bin. */
    private static double[][][] count(TrainingSet sample, short[] binOfRow, int bins) {
        double[][][] counts = new double[sample.offerIds().size()][2][bins];
        for (int row = 0; row < binOfRow.length; row++) {
            WeightedExample seen = sample.observations().get(row);
            counts[seen.offer()][seen.success() ? 1 : 0][binOfRow[row]] += seen.weight();
        }
        return counts;
    }
}
