package dev.nextbest.decisioning.ml.regression;

import dev.nextbest.decisioning.ml.feature.FeatureValue;
import dev.nextbest.decisioning.ml.value.OfferValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Bayesian logistic regression on binned fields. It improves one predictor at a time, sweep after sweep, and revises
 * the priors as it goes.
 */
public final class AdditiveLogisticFit {
    private static final int MAX_RANGES = 48;
    private static final int BASE_RATE_STEPS = 4;
    private static final int SWEEPS = 8;
    private static final int SWEEPS_WITH_PAIRS = 3;

    private final TrainingSet sample;
    private final Residuals rows;
    private final PredictorEffect baseRate;
    private final List<PredictorEffect> effects = new ArrayList<>();
    private final PositionLayout positions;
    private final ReportedFeatures reported;
    private final Predicate<String> allowed;
    private PredictorLayout layout;
    private Calibrator calibrator = Calibrator.NONE;
    private final EffectFactory effectOf;

    private interface EffectFactory {
        PredictorEffect create(BinnedFeature field, short[] binOfRow, Residuals rows);
    }

    private AdditiveLogisticFit(TrainingSet sample, Predicate<String> allowed, EffectFactory effectOf) {
        this.sample = sample;
        this.allowed = allowed;
        this.effectOf = effectOf;
        this.rows = new Residuals(sample);
        this.reported = new ReportedFeatures(sample);
        this.positions = PositionLayout.of(sample, allowed);
        this.baseRate = PredictorEffect.baseRate(rows, sample, positions);
        this.layout = FeatureBinner.layoutFor(sample, allowed.and(key -> !reported.contains(key)), MAX_RANGES);
        for (int i = 1; i < BASE_RATE_STEPS; i++) {
            baseRate.improve(rows);
        }
        baseRate.improveWithPositions(rows);
        effects.addAll(effectsOf(layout, sample, rows));
    }

    /**
     * The adaptive model: a curve for each number, and the few pairs of fields that matter.
     *
     * @param allowed asked with each feature's key
     */
    public static AdditiveLogisticFit flexible(TrainingSet sample, Predicate<String> allowed) {
        AdditiveLogisticFit fit = new AdditiveLogisticFit(sample, allowed, PredictorEffect::of);
        fit.sweep(SWEEPS);
        fit.addPairs();
        fit.calibrator = Calibrator.fit(fit.rows, fit.uncertaintyByRow());
        return fit;
    }

    /** Plain logistic regression: a straight line for each number. */
    public static AdditiveLogisticFit linear(TrainingSet sample, Predicate<String> allowed) {
        AdditiveLogisticFit fit = new AdditiveLogisticFit(sample, allowed, PredictorEffect::linear);
        fit.sweep(2 * SWEEPS);
        return fit;
    }

    public ModelWeights weights() {
        List<BinnedFeature> fields = new ArrayList<>(layout.fields());
        List<CoefficientTable> tables =
                effects.stream().map(PredictorEffect::toTable).collect(Collectors.toCollection(ArrayList::new));
        if (!reported.isEmpty()) {
            addReported(fields, tables);
        }
        return new ModelWeights(
                new PredictorLayout(fields, layout.pairs()),
                sample.offerIds(),
                baseRate.toTable(),
                tables,
                calibrator,
                rows.groups.groups,
                positions,
                OfferValues.NONE);
    }

    /** They explain what is left, on a copy of the residuals, so that the rest of the model stands as it is without them. */
    private void addReported(List<BinnedFeature> fields, List<CoefficientTable> tables) {
        TrainingSet renamed = reported.asIfDecidedWith(sample);
        PredictorLayout late = FeatureBinner.layoutFor(renamed, allowed.and(reported::contains), MAX_RANGES);
        Residuals left = rows.copy();
        List<PredictorEffect> added = effectsOf(late, renamed, left);
        for (int i = 0; i < SWEEPS; i++) {
            added.forEach(effect -> effect.improve(left));
        }
        for (int i = 0; i < added.size(); i++) {
            BinnedFeature field = late.fields().get(i);
            tables.add(fields.size(), added.get(i).toTable().clear(field.bin(FeatureValue.MISSING)));
            fields.add(field);
        }
    }

    private List<PredictorEffect> effectsOf(PredictorLayout fields, TrainingSet from, Residuals residuals) {
        short[][] bins = from.binned(fields);
        return IntStream.range(0, bins.length)
                .mapToObj(i -> effectOf.create(fields.fields().get(i), bins[i], residuals))
                .toList();
    }

    /** Empty unless the newest rows follow other rules than the rest. */
    public Optional<ChangePoint> changePoint() {
        return ChangePoint.find(rows, baseRate, effects);
    }

    private double[] uncertaintyByRow() {
        double[] uncertainty = new double[rows.size];
        Stream.concat(Stream.of(baseRate), effects.stream()).forEach(effect -> {
            float[][] variance = effect.toTable().variance();
            Arrays.setAll(uncertainty, row -> uncertainty[row] + variance[effect.binOfRow[row]][rows.offer[row] + 1]);
        });
        return uncertainty;
    }

    private void addPairs() {
        List<FeaturePair> pairs = new FeaturePairSearch(rows, layout.fields(), effects).best();
        for (FeaturePair pair : pairs) {
            short[] first = effects.get(pair.first()).binOfRow;
            short[] second = effects.get(pair.second()).binOfRow;
            short[] bins = new short[rows.size];
            for (int row = 0; row < bins.length; row++) {
                bins[row] = (short) pair.bin(first[row], second[row]);
            }
            effects.add(PredictorEffect.ofPair(bins, rows));
        }
        layout = new PredictorLayout(layout.fields(), pairs);
        sweep(pairs.isEmpty() ? 0 : SWEEPS_WITH_PAIRS);
    }

    private void sweep(int times) {
        for (int i = 0; i < times; i++) {
            effects.forEach(effect -> effect.improve(rows));
            baseRate.improveWithPositions(rows);
            poolPriors();
        }
    }

    private void poolPriors() {
        effects.stream()
                .flatMap(effect -> effect.families().stream())
                .collect(Collectors.groupingBy(
                        PredictorEffect.Family::detail,
                        Collectors.mapping(PredictorEffect.Family::priors, Collectors.toList())))
                .forEach(TermPriors::pool);
    }
}
