package dev.nextbest.decisioning.ml.regression;

/**
 * Where a model's tables hold one action: in its own column, or for one without data, in column 0 and those of its groups.
 *
 * @param loadings by group
 */
@SuppressWarnings("ArrayRecordComponent") // Read for every offer of every decision, and never changed.
public record Columns(int own, int[] groups, float[] loadings) {
    public static Columns only(int own) {
        return new Columns(own, new int[0], new float[0]);
    }

    double meanIn(float[] row) {
        double sum = row[own];
        for (int i = 0; i < groups.length; i++) {
            sum += row[groups[i]] * loadings[i];
        }
        return sum;
    }

    double varianceIn(float[] row) {
        double sum = row[own];
        for (int i = 0; i < groups.length; i++) {
            sum += row[groups[i]] * loadings[i] * loadings[i];
        }
        return sum;
    }
}
