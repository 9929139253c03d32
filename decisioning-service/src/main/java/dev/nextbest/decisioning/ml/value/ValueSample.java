package dev.nextbest.decisioning.ml.value;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.DoubleStream;

/** One offer's latest successes, as far as they tell what the next is worth. Not thread-safe. */
public final class ValueSample {
    private static final int CAPACITY = 500;

    /** The counts are halved at this many successes, so that they follow a change. */
    private static final int MAX_SUCCESSES = 4_000;

    /** No value counts for more than this many times the largest that remains once the very largest are set aside. */
    private static final double CAP_FACTOR = 2;

    private static final double SHARE_SET_ASIDE = 0.01;

    /** @param values oldest first */
    public record Saved(List<Double> values, double successes, double conversions) {
        public static final Saved EMPTY = new Saved(List.of(), 0, 0);
    }

    private final Deque<Double> values;
    private double successes;
    private double conversions;

    public ValueSample(Saved saved) {
        this.values = new ArrayDeque<>(saved.values());
        this.successes = saved.successes();
        this.conversions = saved.conversions();
    }

    public Saved save() {
        return new Saved(List.copyOf(values), successes, conversions);
    }

    public void addSuccess() {
        if (++successes > MAX_SUCCESSES) {
            successes /= 2;
            conversions /= 2;
        }
    }

    /** A change to a value that has left the sample is passed over. */
    public void apply(ValueChange change) {
        Double before = change.before();
        Double after = change.after();
        conversions += before == null ? 1 : 0;
        boolean present = before == null || before.isNaN() || values.removeLastOccurrence(before);
        if (present && after != null && !after.isNaN()) {
            values.add(after);
        }
        if (values.size() > CAPACITY) {
            values.remove();
        }
    }

    /** The values are winsorised, so that one huge order does not decide, while an ordinary long tail keeps its weight. */
    public OfferValues.ValueSummary summary() {
        double[] sorted = values.stream()
                .mapToDouble(value -> Math.max(0, value))
                .sorted()
                .toArray();
        int setAside = (int) Math.ceil(sorted.length * SHARE_SET_ASIDE);
        double cap = sorted.length < 2 ? Double.MAX_VALUE : CAP_FACTOR * sorted[sorted.length - 1 - setAside];
        double mean = DoubleStream.of(sorted)
                .map(value -> Math.min(cap, value))
                .average()
                .orElse(0);
        double relativeVariance = mean == 0
                ? 0
                : DoubleStream.of(sorted)
                        .map(value -> Math.pow(Math.min(cap, value) / mean - 1, 2))
                        .average()
                        .orElse(0);
        return new OfferValues.ValueSummary(
                successes, Math.min(successes, conversions), sorted.length, mean, relativeVariance);
    }
}
