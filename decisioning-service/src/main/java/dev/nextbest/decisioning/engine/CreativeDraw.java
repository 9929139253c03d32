package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import dev.nextbest.decisioning.ml.scoring.Prediction;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The creatives that could have shown one offer, and the chance that each had. */
public final class CreativeDraw {
    /** The even share keeps every creative's results measurable, and notices when tastes change. */
    private static final Exploration LEARNED = new Exploration.Uncertainty(1, 0.04);

    private static final double MIN_PROPENSITY = 1e-9;

    private final List<ScoredVariant> variants;
    private final double[] chances;
    private final int winner;
    private final boolean learned;

    private CreativeDraw(List<ScoredVariant> variants, double[] chances, int winner, boolean learned) {
        this.variants = variants;
        this.chances = chances;
        this.winner = winner;
        this.learned = learned;
    }

    static CreativeDraw among(
            OfferPlan plan, List<ScoredVariant> variants, @Nullable Scorer scorer, SplittableRandom random) {
        return scorer != null && plan.traits().learnsCreatives() && variants.size() > 1
                ? byModel(plan, variants, scorer, random)
                : byWeight(variants, random);
    }

    public double probability() {
        return chances[winner];
    }

    /** By creative; empty if they were drawn by weight. */
    public Map<String, Double> learnedChances() {
        Map<String, Double> byCreative = new LinkedHashMap<>();
        for (int i = 0; learned && i < chances.length; i++) {
            byCreative.put(requireNonNull(variants.get(i).creative()).id(), chances[i]);
        }
        return byCreative;
    }

    ScoredVariant variant() {
        return variants.get(winner);
    }

    /** Empty if there was no choice, or it was by weight. */
    String inWords() {
        if (!learned) {
            return "";
        }
        return String.format(
                Locale.ROOT,
                " Its creative %s %s, and had a chance of %.3g%%.",
                Text.quote(requireNonNull(variant().creative()).creative().name()),
                winner == 0
                        ? "is the likeliest to work for this customer"
                        : "was tried, so that the model keeps learning",
                100 * probability());
    }

    private static CreativeDraw byWeight(List<ScoredVariant> variants, SplittableRandom random) {
        int[] weights = new int[variants.size()];
        int total = 0;
        for (int i = 0; i < weights.length; i++) {
            CreativePlan creative = variants.get(i).creative();
            weights[i] = creative == null ? 1 : creative.creative().weight();
            total += weights[i];
        }
        double[] chances = new double[weights.length];
        int draw = random.nextInt(total);
        int winner = 0;
        for (int i = 0; i < weights.length; i++) {
            chances[i] = (double) weights[i] / total;
            draw -= weights[i];
            winner += draw >= 0 ? 1 : 0;
        }
        return new CreativeDraw(variants, chances, winner, false);
    }

    private static CreativeDraw byModel(
            OfferPlan plan, List<ScoredVariant> variants, Scorer scorer, SplittableRandom random) {
        record Scored(ScoredVariant variant, Prediction prediction) {}
        List<Scored> bestFirst = variants.stream()
                .map(variant -> new Scored(
                        variant,
                        scorer.predict(
                                plan.scoringTarget(variant.target()),
                                variant.ruleContext().facts())))
                .sorted(Comparator.comparingDouble(
                        scored -> -scored.prediction().propensity()))
                .toList();
        double[] chances = LEARNED.chances(
                bestFirst.stream()
                        .mapToDouble(scored -> logOdds(scored.prediction().propensity()))
                        .toArray(),
                bestFirst.stream()
                        .mapToDouble(scored -> scored.prediction().deviation())
                        .toArray());
        return new CreativeDraw(
                bestFirst.stream().map(Scored::variant).toList(),
                chances,
                ExplorationSample.settle(chances, random),
                true);
    }

    private static double logOdds(double propensity) {
        return Math.log(Math.max(MIN_PROPENSITY, propensity) / Math.max(MIN_PROPENSITY, 1 - propensity));
    }
}
