package dev.nextbest.decisioning.ml.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * A moment after which customers respond differently.
 *
 * @param row the first of the sample that follows the new rules
 * @param evidence by offer, as log-odds that it is among those that changed
 */
public record ChangePoint(int row, List<Double> evidence) {
    private static final int MIN_ROWS = 100;

    /** In nats. It is high because the test is repeated at every fit. */
    private static final double MIN_EVIDENCE = 5;

    /** A change seldom shows in more of them, and each adds noise. */
    private static final int TELLING_PREDICTORS = 2;

    /** Tries the newest half of the rows, the newest quarter, and so on. */
    static Optional<ChangePoint> find(Residuals rows, PredictorEffect baseRate, List<PredictorEffect> effects) {
        List<ChangePoint> candidates = new ArrayList<>();
        for (int recent = rows.size / 2; recent >= MIN_ROWS; recent /= 2) {
            candidates.add(at(rows.size - recent, rows, baseRate, effects));
        }
        return candidates.stream()
                .max(Comparator.comparingDouble(ChangePoint::totalEvidence))
                .filter(best -> best.totalEvidence() > MIN_EVIDENCE);
    }

    /** The evidence for a claim that holds, beforehand, for every other offer or predictor. */
    static double evenOdds(double evidence) {
        return Math.max(evidence, 0) + Math.log1p(Math.exp(-Math.abs(evidence))) - Math.log(2);
    }

    public double probability(int offer) {
        return 1 / (1 + Math.exp(-evidence.get(offer)));
    }

    private double totalEvidence() {
        return evidence.stream().mapToDouble(ChangePoint::evenOdds).sum();
    }

    private static ChangePoint at(int row, Residuals rows, PredictorEffect baseRate, List<PredictorEffect> effects) {
        double[] evidence = baseRate.evidenceOfChange(rows.histogram(baseRate.binOfRow, baseRate.bins, row, rows.size));

        effects.stream()
                .map(effect -> effect.evidenceOfChange(rows.histogram(effect.binOfRow, effect.bins, row, rows.size)
                        .centred()))
                .map(byOffer ->
                        DoubleStream.of(byOffer).map(ChangePoint::evenOdds).toArray())
                .sorted(Comparator.comparingDouble(
                        byOffer -> -DoubleStream.of(byOffer).sum()))
                .limit(TELLING_PREDICTORS)
                .forEach(byOffer -> Arrays.setAll(evidence, offer -> evidence[offer] + byOffer[offer]));
        return new ChangePoint(row, DoubleStream.of(evidence).boxed().toList());
    }
}
