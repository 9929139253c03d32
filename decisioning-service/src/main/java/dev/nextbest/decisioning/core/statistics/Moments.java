package dev.nextbest.decisioning.core.statistics;

/** Some numbers, by their count, sum and sum of squares. */
public record Moments(long count, double sum, double squares) {
    /** Of ones and zeros. */
    public static Moments ofShare(long hits, long trials) {
        return new Moments(trials, (double) hits, (double) hits);
    }

    public Estimate meanEstimate() {
        return Estimate.around(mean(), count == 0 ? 0 : Estimate.Z * Math.sqrt(variance() / count));
    }

    double mean() {
        return count == 0 ? 0 : sum / count;
    }

    double variance() {
        return count < 2 ? 0 : Math.max(0, squares - sum * mean()) / (count - 1);
    }

    Moments plus(Moments other) {
        return new Moments(count + other.count, sum + other.sum, squares + other.squares);
    }
}
