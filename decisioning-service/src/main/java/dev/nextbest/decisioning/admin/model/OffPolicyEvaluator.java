package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.text.NumberFormats;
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
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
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
import org.jspecify.annotations.Nullable;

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
    private int unscored;
    private boolean outOfTime;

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
        add(labeledDecision, null);
    }

    /** @param scorer an external model's view of that customer; empty if it has none to give */
    void addExternal(TrainingSetReader.LabeledDecision labeledDecision, Optional<Scorer> scorer) {
        try {
            scorer.ifPresentOrElse(given -> add(labeledDecision, given), () -> unscored++);
        } catch (ScoringFailure failure) {
            unscored++;
        }
    }

    void ranOutOfTime() {
        outOfTime = true;
    }

    private void add(TrainingSetReader.LabeledDecision labeledDecision, @Nullable Scorer external) {
        DecisionRecord decision = requireNonNull(labeledDecision.decision());
        RankedOffer first = decision.reply().decisions().get(0);
        CustomerFeatures features = decision.decisionFeatures().features(snapshot.models());
        int fold = TrainingExample.foldOf(
                TrainingExample.keyOf(decision.reply().recommendationId().toString(), first.offerId()));
        // An uplift flow aims at another label than the one that is estimated here.
        ExplorationSample replayed = first.mandatory()
                        || decision.reply().meta().uplift() != null
                ? null
                : replay.firstDraw(
                                decision,
                                external == null ? candidate.scorer(candidateByFold.get(fold), features) : external,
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
        List<String> warnings = new ArrayList<>();
        if (unscored > 0) {
            warnings.add(NumberFormats.say(
                    "The model could not score %,d decisions, which are left out. Its warnings say why.", unscored));
        }
        if (outOfTime) {
            warnings.add("The time for an external model ran out, so the older decisions are left out.");
        }
        if (rounds.isEmpty()) {
            warnings.add("There are no logged decisions to evaluate it on.");
            return new Evaluation(id, 0, skipped + unscored, 0, 0, null, null, warnings);
        }
        double effective = OffPolicy.effectiveSampleSize(rounds);
        double meanWeight =
                rounds.stream().mapToDouble(OffPolicy.Round::weight).average().orElseThrow();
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
                skipped + unscored,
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
