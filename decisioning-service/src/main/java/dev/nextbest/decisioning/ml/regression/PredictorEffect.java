package dev.nextbest.decisioning.ml.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What one predictor adds to each offer's log-odds, while it is being fitted. */
final class PredictorEffect {
    private static final int MAX_CURVES = 8;

    private static final double BASE_RATE_CHANGE_VARIANCE = 0.2;

    /** Good offers get the good positions, so the two are untangled slowly. Passes over a histogram cost next to nothing. */
    private static final int PASSES_WITH_POSITIONS = 12;

    /** The terms of one detail, with their priors. */
    record Family(TermResolution detail, List<Term> terms, TermPriors priors) {}

    final short[] binOfRow;
    final int bins;
    private final int offers;
    private final GroupMatrix groups;
    private final Map<TermResolution, Family> families = new EnumMap<>(TermResolution.class);
    private final double[] offerInformation;

    private PredictorEffect(short[] binOfRow, int bins, Residuals rows) {
        this.binOfRow = binOfRow;
        this.bins = bins;
        this.offers = rows.offers;
        this.groups = rows.groups;
        this.offerInformation = new double[offers];
    }

    /** Each offer's rate, with a step for each further placement and for each band of slots. */
    static PredictorEffect baseRate(Residuals rows, TrainingSet sample, PositionLayout positions) {
        short[] binOfRow = new short[rows.size];
        for (int row = 0; row < binOfRow.length; row++) {
            binOfRow[row] =
                    (short) positions.rowOf(sample.observations().get(row).position());
        }
        PredictorEffect effect = new PredictorEffect(binOfRow, positions.rows(), rows);
        effect.addWhere(TermResolution.BASE_RATE, bin -> true);
        IntStream.rangeClosed(1, positions.placementIds().size())
                .forEach(placement ->
                        effect.addWhere(TermResolution.PLACEMENT, bin -> bin / positions.bands() == placement));
        IntStream.range(1, positions.bands())
                .forEach(band -> effect.addWhere(TermResolution.SLOT, bin -> bin % positions.bands() >= band));
        return effect;
    }

    /** Smooth curves over a number's rank learn a trend from few rows; steps then catch thresholds and odd values. */
    static PredictorEffect of(BinnedFeature field, short[] binOfRow, Residuals rows) {
        PredictorEffect effect = new PredictorEffect(binOfRow, field.bins(), rows);
        boolean ordered = field.ranges() > 2;
        for (int k = 1; ordered && k <= Math.min(MAX_CURVES, field.ranges() / 2); k++) {
            double frequency = k * Math.PI;
            double[] curve = DoubleStream.of(field.ranks())
                    .map(rank -> Math.sqrt(2) * Math.cos(frequency * rank))
                    .toArray();
            effect.add(TermResolution.ofCurve(k), 0, curve);
        }
        return effect.withSteps(ordered ? TermResolution.RANGE : TermResolution.CATEGORY, 0, field.ranges())
                .withSteps(TermResolution.CATEGORY, field.ranges(), field.bins());
    }

    static PredictorEffect linear(BinnedFeature field, short[] binOfRow, Residuals rows) {
        PredictorEffect effect = new PredictorEffect(binOfRow, field.bins(), rows);
        if (field.ranges() > 1) {
            effect.add(TermResolution.SLOPE, 0, field.standardised());
        }
        return effect.withSteps(TermResolution.CATEGORY, field.ranges(), field.bins());
    }

    static PredictorEffect ofPair(short[] binOfRow, Residuals rows) {
        return new PredictorEffect(binOfRow, FeaturePair.BINS, rows)
                .withSteps(TermResolution.COMBINATION, 0, FeaturePair.BINS);
    }

    /** How large its coefficients have turned out to be. */
    double strength() {
        return families.values().stream()
                .mapToDouble(family -> family.priors().variance())
                .sum();
    }

    Collection<Family> families() {
        return families.values();
    }

    void improve(Residuals rows) {
        improve(rows, 1);
    }

    /** For the base rate, once it is near enough to its optimum for Newton's approximation to hold over many steps. */
    void improveWithPositions(Residuals rows) {
        improve(rows, bins == 1 ? 1 : PASSES_WITH_POSITIONS);
    }

    private void improve(Residuals rows, int passes) {
        ResidualHistogram sums = rows.histogram(binOfRow, bins, 0, rows.size);
        Arrays.setAll(offerInformation, sums::informationOf);
        double[] change = new double[offers * bins];
        for (int pass = 1; pass < passes; pass++) {
            families.values().forEach(family -> family.terms().forEach(term -> term.improve(sums, change)));
        }
        for (Family family : families.values()) {
            family.priors().forEach(Prior::forgetTestimony);
            for (Term term : family.terms()) {
                term.improve(sums, change);
                term.testify(distinct(family, term));
            }
            family.priors().forEach(Prior::revise);
        }
        rows.shift(binOfRow, bins, change);
    }

    CoefficientTable toTable() {
        CoefficientTable table = CoefficientTable.empty(bins, offers + groups.size());
        for (Family family : families.values()) {
            family.terms().forEach(term -> term.addTo(table, distinct(family, term)));
        }
        return table;
    }

    /** By offer, the evidence that this effect is another in the rows of {@code recent}. */
    double[] evidenceOfChange(ResidualHistogram recent) {
        double[] evidence = new double[offers];
        for (Family family : families.values()) {
            double variance = family.detail() == TermResolution.BASE_RATE
                    ? BASE_RATE_CHANGE_VARIANCE
                    : family.priors().variance();
            if (!family.detail().isPosition()) {
                family.terms().forEach(term -> term.addEvidenceOfChange(recent, variance, evidence));
            }
        }
        return evidence;
    }

    /** A step that covers nearly all of an offer's rows says nothing that its base rate does not. */
    private IntToDoubleFunction distinct(Family family, Term term) {
        return family.detail().isStep()
                ? offer -> 1 - term.information(offer) / (offerInformation[offer] + 0.1)
                : offer -> 1;
    }

    private PredictorEffect withSteps(TermResolution detail, int from, int to) {
        for (int bin = from; bin < to; bin++) {
            add(detail, bin, new double[] {1});
        }
        return this;
    }

    private void addWhere(TermResolution detail, IntPredicate inBin) {
        add(
                detail,
                0,
                IntStream.range(0, bins)
                        .mapToDouble(bin -> inBin.test(bin) ? 1 : 0)
                        .toArray());
    }

    private void add(TermResolution detail, int firstBin, double[] pattern) {
        Family family = families.computeIfAbsent(
                detail, unused -> new Family(detail, new ArrayList<>(), new TermPriors(detail, groups)));
        family.terms().add(new Term(firstBin, pattern, offers, family.priors()));
    }
}
