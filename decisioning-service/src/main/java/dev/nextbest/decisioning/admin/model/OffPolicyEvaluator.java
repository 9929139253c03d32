package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.core.statistics.OffPolicy;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.ExplorationSample;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.StableHash;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.scoring.WeightsScorer;
import dev.nextbest.decisioning.ml.value.OfferValues;
import dev.nextbest.decisioning.serving.feedback.TrainingSetReader;
import dev.nextbest.decisioning.serving.recommend.CounterfactualRanker;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.serving.recommend.RankedOffer;
import dev.nextbest.decisioning.training.LabeledOffer;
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
    private final CatalogSnapshot snapshot;
    private final OfferValues offerValues;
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
            OfferValues offerValues,
            List<ModelWeights> candidateByFold,
            List<ModelWeights> rewardsByFold) {
        this.candidate = candidate;
        this.snapshot = snapshot;
        this.offerValues = offerValues;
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
        CustomerFeatures features = decision.decisionFeatures().features(snapshot.models());
        int fold = TrainingExample.foldOf(
                TrainingExample.keyOf(decision.reply().recommendationId().toString(), first.offerId()));
        // An uplift flow aims at another label than the one that is estimated here.
        ExplorationSample replayed =
                first.mandatory() || decision.reply().meta().uplift() != null
                        ? null
                        : replay.firstDraw(
                                        decision,
                                        candidate.scorer(candidateByFold.get(fold), features),
                                        exploration,
                                        offerValues)
                                .orElse(null);
        if (replayed == null) {
            skipped++;
            return;
        }
        Optional<LabeledOffer> success = labeledDecision
                .responseTo(first.offerId())
                .filter(response -> response.progress().label() == Label.SUCCESS);
        rounds.add(round(
                decision, first, replayed, new WeightsScorer(rewardsByFold.get(fold), features), success.isPresent()));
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

    private OffPolicy.Round round(
            DecisionRecord decision,
            RankedOffer first,
            ExplorationSample draw,
            WeightsScorer rewards,
            boolean success) {
        double chance = 0;
        double expectedOfPolicy = 0;
        for (int i = 0; i < draw.size(); i++) {
            String offerId = draw.offerId(i);
            chance += first.offerId().equals(offerId) ? draw.chance(i) : 0;
            expectedOfPolicy += offerId == null ? 0 : draw.chance(i) * reward(rewards, offerId, first);
        }
        return new OffPolicy.Round(
                StableHash.of(decision.reply().customerKey()),
                chance / first.selectionProbability(),
                success ? 1 : 0,
                reward(rewards, first.offerId(), first),
                expectedOfPolicy);
    }

    private double reward(WeightsScorer rewards, String offerId, RankedOffer inPlaceOf) {
        ActionSpace actions = snapshot.actions();
        return rewards.predict(new ScoringTarget(
                        actions.actionOf(offerId, null),
                        actions.categoryOf(offerId),
                        inPlaceOf.channelId(),
                        inPlaceOf.placementId()))
                .propensity();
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
