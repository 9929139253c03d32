package dev.nextbest.decisioning.ml.onnx;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.ml.scoring.Contribution;
import dev.nextbest.decisioning.ml.scoring.Prediction;
import dev.nextbest.decisioning.ml.scoring.PredictionBatch;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.scoring.ScoringTargets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * An imported model's view of one customer, for one thread. It runs the model once for each distinct row, so once in
 * all unless a feature is about the offer.
 */
public final class OnnxScorer implements Scorer {
    /** In multiplications, for the predictions of one decision, and as much again for explaining them. */
    private static final long MAX_WORK = 200_000_000;

    private static final double MIN_PROBABILITY = 1e-6;

    private final OnnxSession session;
    private final OnnxBinding binding;
    private final Consumer<ScoringFailure> failures;
    private final Map<List<Object>, Double> propensities = new HashMap<>();
    private final Map<List<Object>, List<Contribution>> explanations = new HashMap<>();
    private long explainingWork;

    /** @param failures is told of each one before it is thrown */
    public OnnxScorer(OnnxSession session, OnnxBinding binding, Consumer<ScoringFailure> failures) {
        this.session = session;
        this.binding = binding;
        this.failures = failures;
    }

    @Override
    public Prediction predict(ScoringTarget target, Facts facts) {
        try {
            return new Prediction(propensity(binding.features().row(facts)), 0);
        } catch (ScoringFailure failure) {
            failures.accept(failure);
            throw failure;
        }
    }

    @Override
    public PredictionBatch predictAll(ScoringTargets targets, IntFunction<Facts> facts) {
        if (targets.size() == 0 || !binding.features().areSameForAllOffers(facts.apply(0))) {
            return Scorer.super.predictAll(targets, facts);
        }
        double[] same = new double[targets.size()];
        Arrays.fill(same, predict(ScoringTarget.NO_OFFER, facts.apply(0)).propensity());
        return new PredictionBatch(same, new double[targets.size()]);
    }

    /** What the log-odds would lose if each feature, by itself, were missing. Empty where that cannot be worked out. */
    @Override
    public List<Contribution> explain(ScoringTarget target, Facts facts) {
        try {
            return explanations.computeIfAbsent(binding.features().row(facts), this::contributions);
        } catch (ScoringFailure failure) {
            return List.of();
        }
    }

    private double propensity(List<Object> row) {
        return propensities.computeIfAbsent(row, unused -> {
            if ((propensities.size() + 1) * binding.work() > MAX_WORK) {
                throw new ScoringFailure(
                        "A decision may run this model %d times, and has more offers that differ in its features."
                                .formatted(propensities.size()),
                        null);
            }
            return binding.propensity(session.run(row));
        });
    }

    private List<Contribution> contributions(List<Object> row) {
        List<Object> baseline = binding.features().baseline();
        List<Integer> given = IntStream.range(0, row.size())
                .filter(i -> !row.get(i).equals(baseline.get(i)))
                .boxed()
                .toList();
        explainingWork += given.size() * binding.work();
        if (explainingWork > MAX_WORK) {
            return List.of();
        }
        double whole = logOdds(propensity(row));
        List<Contribution> parts = new ArrayList<>();
        for (int position : given) {
            List<Object> without = new ArrayList<>(row);
            without.set(position, baseline.get(position));
            parts.add(new Contribution(
                    binding.features().name(position), whole - logOdds(binding.propensity(session.run(without)))));
        }
        return parts.stream().sorted(Contribution.LARGEST_FIRST).toList();
    }

    private static double logOdds(double probability) {
        double bounded = Math.max(MIN_PROBABILITY, Math.min(1 - MIN_PROBABILITY, probability));
        return Math.log(bounded / (1 - bounded));
    }
}
