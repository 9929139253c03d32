package dev.nextbest.decisioning.ml.regression;

import java.util.List;
import java.util.stream.IntStream;

/**
 * What a model is fitted to.
 *
 * @param observations oldest first
 * @param thinning by action, the logarithm of how much likelier a success was to be kept than a failure. Adding it to
 *     the log-odds undoes the thinning exactly, and without the noise that weights would bring.
 */
public record TrainingSet(List<Action> actions, List<Double> thinning, List<WeightedExample> observations) {
    public List<String> offerIds() {
        return actions.stream().map(Action::id).toList();
    }

    public int size() {
        return observations.size();
    }

    /** By field, then by row. */
    short[][] binned(PredictorLayout layout) {
        short[][] columns = new short[layout.predictors()][size()];
        for (int row = 0; row < size(); row++) {
            int[] bins = layout.binsOf(observations.get(row).features());
            for (int field = 0; field < bins.length; field++) {
                columns[field][row] = (short) bins[field];
            }
        }
        return columns;
    }

    /** Evenly spread over time. */
    List<WeightedExample> atMost(int count) {
        return size() <= count
                ? observations
                : IntStream.range(0, count)
                        .mapToObj(i -> observations.get((int) ((long) i * size() / count)))
                        .toList();
    }
}
