package dev.nextbest.decisioning.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Bayesian logistic regression on binned fields. It improves one predictor at a time, sweep after sweep, and revises
 * the priors as it goes.
 */
public final class AdditiveFit {
    private static final int MAX_RANGES = 48;
    private static final int BASE_RATE_STEPS = 4;
    private static final int SWEEPS = 8;
    private static final int SWEEPS_WITH_PAIRS = 3;

    private final Sample sample;
    private final Residuals rows;
    private final Effect baseRate;
    private final List<Effect> effects = new ArrayList<>();
    private Layout layout;
    private Link link = Link.NONE;

    private AdditiveFit(Sample sample, Predicate<String> allowed) {
        this.sample = sample;
        this.rows = new Residuals(sample);
        this.baseRate = Effect.baseRate(rows);
        this.layout = Survey.layoutFor(sample, allowed, MAX_RANGES);
        for (int i = 0; i < BASE_RATE_STEPS; i++) {
            baseRate.improve(rows);
        }
    }

    /**
     * The adaptive model: a curve for each number, and the few pairs of fields that matter.
     *
     * @param allowed asked with each trait's key
     */
    public static AdditiveFit flexible(Sample sample, Predicate<String> allowed) {
        AdditiveFit fit = new AdditiveFit(sample, allowed);
        short[][] bins = sample.binned(fit.layout);
        for (int i = 0; i < bins.length; i++) {
            fit.effects.add(Effect.of(fit.layout.fields().get(i), bins[i], fit.rows.offers));
        }
        fit.sweep(SWEEPS);
        fit.addPairs();
        fit.link = Link.fit(fit.rows, fit.doubtByRow());
        return fit;
    }

    /** Plain logistic regression: a straight line for each number. */
    public static AdditiveFit linear(Sample sample, Predicate<String> allowed) {
        AdditiveFit fit = new AdditiveFit(sample, allowed);
        short[][] bins = sample.binned(fit.layout);
        for (int i = 0; i < bins.length; i++) {
            fit.effects.add(Effect.linear(fit.layout.fields().get(i), bins[i], fit.rows.offers));
        }
        fit.sweep(2 * SWEEPS);
        return fit;
    }

    public Weights weights() {
        return new Weights(
                layout,
                sample.offerIds(),
                baseRate.toTable(),
                effects.stream().map(Effect::toTable).toList(),
                link);
    }

    /** Empty unless the newest rows follow other rules than the rest. */
    public Optional<ChangePoint> changePoint() {
        return ChangePoint.find(rows, baseRate, effects);
    }

    private double[] doubtByRow() {
        double[] doubt = new double[rows.size];
        Stream.concat(Stream.of(baseRate), effects.stream()).forEach(effect -> {
            float[][] variance = effect.toTable().variance();
            Arrays.setAll(doubt, row -> doubt[row] + variance[effect.binOfRow[row]][rows.offer[row] + 1]);
        });
        return doubt;
    }

    private void addPairs() {
        List<Pair> pairs = new PairSearch(rows, layout.fields(), effects).best();
        for (Pair pair : pairs) {
            short[] first = effects.get(pair.first()).binOfRow;
            short[] second = effects.get(pair.second()).binOfRow;
            short[] bins = new short[rows.size];
            for (int row = 0; row < bins.length; row++) {
                bins[row] = (short) pair.bin(first[row], second[row]);
            }
            effects.add(Effect.ofPair(bins, rows.offers));
        }
        layout = new Layout(layout.fields(), pairs);
        sweep(pairs.isEmpty() ? 0 : SWEEPS_WITH_PAIRS);
    }

    private void sweep(int times) {
        for (int i = 0; i < times; i++) {
            effects.forEach(effect -> effect.improve(rows));
            baseRate.improve(rows);
            poolPriors();
        }
    }

    private void poolPriors() {
        effects.stream()
                .flatMap(effect -> effect.families().stream())
                .collect(Collectors.groupingBy(Effect.Family::detail))
                .forEach((detail, alike) -> {
                    Prior.pool(alike.stream().map(Effect.Family::shared).toList(), detail.sharedVariance());
                    Prior.pool(alike.stream().map(Effect.Family::own).toList(), detail.variance);
                });
    }
}
