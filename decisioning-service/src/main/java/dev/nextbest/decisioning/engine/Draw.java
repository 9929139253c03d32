package dev.nextbest.decisioning.engine;

import java.util.List;
import java.util.SplittableRandom;

/** The contenders for one slot, best first, and the chance that each had. */
@SuppressWarnings("ArrayRecordComponent") // One for every decision, and never changed.
public record Draw(List<Candidate> contenders, double[] chances) {
    private static final double MAX_PROPENSITY = 1 - 1e-9;

    static Draw certain(Candidate only) {
        return new Draw(List.of(only), new double[] {1});
    }

    /**
     * A model's doubt is about propensities, so each score is turned into one: the propensity with which the most
     * valuable contender would score the same.
     *
     * @param contenders best first, with scores above 0
     */
    static Draw among(List<Candidate> contenders, Treatment treatment) {
        double power = treatment.scoring().propensityPower();
        double[] standing = new double[contenders.size()];
        double[] deviation = new double[standing.length];
        double topWorth = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < standing.length; i++) {
            Candidate contender = contenders.get(i);
            standing[i] = Math.log(contender.score()) / power;
            deviation[i] = contender.deviation();
            topWorth = Math.max(
                    topWorth, standing[i] - Math.log(contender.factors().propensity()));
        }
        for (int i = 0; i < standing.length; i++) {
            double logPropensity = standing[i] - topWorth;
            standing[i] = logPropensity - Math.log1p(-Math.min(MAX_PROPENSITY, Math.exp(logPropensity)));
        }
        return new Draw(contenders, treatment.exploration().chances(standing, deviation));
    }

    /** The position of the winner. */
    int settle(SplittableRandom random) {
        double ticket = random.nextDouble();
        for (int i = chances.length - 1; i > 0; i--) {
            ticket -= chances[i];
            if (ticket < 0) {
                return i;
            }
        }
        return 0;
    }
}
