package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.core.statistics.OffPolicy;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.ExplorationSample;
import dev.nextbest.decisioning.engine.SelectedOffer;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.feature.StableHash;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.regression.LogOdds;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import dev.nextbest.decisioning.serving.feedback.LabeledOffer;
import dev.nextbest.decisioning.serving.feedback.TrainingSetReader;
import dev.nextbest.decisioning.serving.recommend.CounterfactualRanker;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.serving.recommend.RankedOffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Replays logged decisions with a candidate. A model that has learned from a decision would look too good on it, so
 * each fold of decisions meets a fit that was made without that fold.
 */
final class OffPolicyEvaluator {
    private static final int MIN_EFFECTIVE_SIZE = 100;
    private static final double MIN_MEAN_WEIGHT = 0.8;

    private final ModelPlan candidate;
    private final CounterfactualRanker replay;
    private final Exploration exploration;
    private final List<ModelWeights> candidateByFold;
    private final List<ModelWeights> rewardsByFold;
    private final List<OffPolicy.Round> rounds = new ArrayList<>();
    private final List<Double> values = new ArrayList<>();
    private int skipped;

    /** @param rewardsByFold predict each offer's success, for the doubly robust estimate */
    OffPolicyEvaluator(
            ModelPlan candidate,
            CatalogSnapshot snapshot,
            LabelCounts evidence,
            List<ModelWeights> candidateByFold,
            List<ModelWeights> rewardsByFold) {
        this.candidate = candidate;
        this.replay = new CounterfactualRanker(snapshot);
        this.exploration = candidate.exploration(evidence);
        this.candidateByFold = candidateByFold;
        this.rewardsByFold = rewardsByFold;
    }

    static List<ModelWeights> byFold(Learner learner, long now) {
        return IntStream.range(0, TrainingExample.FOLDS)
                .mapToObj(fold -> learner.hyperparameters().fit(learner.sampleWithout(fold, now)))
                .toList();
    }

    void add(TrainingSetReader.LabeledDecision labeledDecision) {
        DecisionRecord decision = requireNonNull(labeledDecision.decision());
        RankedOffer first = decision.reply().decisions().get(0);
        FeatureVector features = decision.decisionFeatures().features();
        int fold = TrainingExample.foldOf(
                TrainingExample.keyOf(decision.decisionFeatures().id().toString(), first.offerId()));
        SelectedOffer replayed = first.mandatory()
                ? null
                : replay.firstPick(decision, candidate.scorer(candidateByFold.get(fold), features), exploration)
                        .orElse(null);
        if (replayed == null) {
            skipped++;
            return;
        }
        Optional<LabeledOffer> success = labeledDecision
                .responseTo(first.offerId())
                .filter(response -> response.progress().label() == Label.SUCCESS);
        rounds.add(round(
                decision,
                first,
                replayed.draw(),
                rewardsByFold.get(fold),
                features.on(first.channelId()),
                success.isPresent()));
        values.add(success.map(response -> response.value().doubleValue()).orElse(0.0));
    }

    Evaluation result() {
        String id = requireNonNull(candidate.id());
        if (rounds.isEmpty()) {
            return new Evaluation(
                    id, 0, skipped, 0, 0, null, null, List.of("There are no logged decisions to evaluate it on."));
        }
        double effective = OffPolicy.effectiveSampleSize(rounds);
        double meanWeight =
                rounds.stream().mapToDouble(OffPolicy.Round::weight).average().orElseThrow();
        List<String> warnings = new ArrayList<>();
        if (effective < MIN_EFFECTIVE_SIZE) {
            warnings.add(
                    "Too little data: the log tells as much as %.0f decisions of this model's own would, and the intervals need %d."
                            .formatted(effective, MIN_EFFECTIVE_SIZE));
        }
        if (meanWeight < MIN_MEAN_WEIGHT) {
            warnings.add(
                    "This model often picks offers that the log never tried, so the estimates leave those out. Raise minExploration, or run an experiment.");
        }
        return new Evaluation(
                id,
                rounds.size(),
                skipped,
                effective,
                meanWeight,
                OffPolicy.of(rounds),
                OffPolicy.of(inValue()),
                warnings);
    }

    private static OffPolicy.Round round(
            DecisionRecord decision,
            RankedOffer first,
            ExplorationSample draw,
            ModelWeights rewards,
            FeatureVector features,
            boolean success) {
        LogOdds expected = rewards.logOdds(features);
        double chance = 0;
        double expectedOfPolicy = 0;
        for (int i = 0; i < draw.size(); i++) {
            chance += draw.offerId(i).equals(first.offerId()) ? draw.chance(i) : 0;
            expectedOfPolicy += draw.chance(i) * expected.probability(rewards.column(draw.offerId(i)));
        }
        return new OffPolicy.Round(
                StableHash.of(decision.reply().customerKey()),
                chance / first.selectionProbability(),
                success ? 1 : 0,
                expected.probability(rewards.column(first.offerId())),
                expectedOfPolicy);
    }

    /** A success is expected to be worth what successes were worth on average. */
    private List<OffPolicy.Round> inValue() {
        double perSuccess = values.stream().mapToDouble(Double::doubleValue).sum()
                / Math.max(
                        1, rounds.stream().mapToDouble(OffPolicy.Round::reward).sum());
        return IntStream.range(0, rounds.size())
                .mapToObj(i -> {
                    OffPolicy.Round round = rounds.get(i);
                    return new OffPolicy.Round(
                            round.unit(),
                            round.weight(),
                            values.get(i),
                            round.expectedOfChoice() * perSuccess,
                            round.expectedOfPolicy() * perSuccess);
                })
                .toList();
    }
}
