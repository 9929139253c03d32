package dev.nextbest.decisioning.modelling;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.engine.Draw;
import dev.nextbest.decisioning.engine.Pick;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.feedback.Episodes;
import dev.nextbest.decisioning.feedback.Response;
import dev.nextbest.decisioning.fit.LogOdds;
import dev.nextbest.decisioning.fit.Weights;
import dev.nextbest.decisioning.learning.Evidence;
import dev.nextbest.decisioning.learning.Learner;
import dev.nextbest.decisioning.learning.Lesson;
import dev.nextbest.decisioning.learning.Verdict;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.recommend.DecisionRecord;
import dev.nextbest.decisioning.recommend.RankedOffer;
import dev.nextbest.decisioning.recommend.Replay;
import dev.nextbest.decisioning.scoring.Exploration;
import dev.nextbest.decisioning.statistics.OffPolicy;
import dev.nextbest.decisioning.trait.StableHash;
import dev.nextbest.decisioning.trait.Traits;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Replays logged decisions with a candidate. A model that has learned from a decision would look too good on it, so
 * each fold of decisions meets a fit that was made without that fold.
 */
final class Evaluator {
    private static final int MIN_EFFECTIVE_SIZE = 100;
    private static final double MIN_MEAN_WEIGHT = 0.8;

    private final ModelPlan candidate;
    private final Replay replay;
    private final Exploration exploration;
    private final List<Weights> candidateByFold;
    private final List<Weights> rewardsByFold;
    private final List<OffPolicy.Round> rounds = new ArrayList<>();
    private final List<Double> values = new ArrayList<>();
    private int skipped;

    /** @param rewardsByFold predict each offer's success, for the doubly robust estimate */
    Evaluator(
            ModelPlan candidate,
            Snapshot snapshot,
            Evidence evidence,
            List<Weights> candidateByFold,
            List<Weights> rewardsByFold) {
        this.candidate = candidate;
        this.replay = new Replay(snapshot);
        this.exploration = candidate.exploration(evidence);
        this.candidateByFold = candidateByFold;
        this.rewardsByFold = rewardsByFold;
    }

    static List<Weights> byFold(Learner learner, long now) {
        return IntStream.range(0, Lesson.FOLDS)
                .mapToObj(fold -> learner.recipe().fit(learner.sampleWithout(fold, now)))
                .toList();
    }

    void add(Episodes.Episode episode) {
        DecisionRecord decision = requireNonNull(episode.decision());
        RankedOffer first = decision.reply().decisions().get(0);
        Traits traits = decision.occasion().traits();
        int fold = Lesson.foldOf(Lesson.keyOf(decision.occasion().id().toString(), first.offerId()));
        Pick replayed = first.mandatory()
                ? null
                : replay.firstPick(decision, candidate.assessor(candidateByFold.get(fold), traits), exploration)
                        .orElse(null);
        if (replayed == null) {
            skipped++;
            return;
        }
        Optional<Response> success = episode.responseTo(first.offerId())
                .filter(response -> response.progress().verdict() == Verdict.SUCCESS);
        rounds.add(round(
                decision,
                first,
                replayed.draw(),
                rewardsByFold.get(fold),
                traits.on(first.channelId()),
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
            DecisionRecord decision, RankedOffer first, Draw draw, Weights rewards, Traits traits, boolean success) {
        LogOdds expected = rewards.logOdds(traits);
        double chance = 0;
        double expectedOfPolicy = 0;
        for (int i = 0; i < draw.size(); i++) {
            chance += draw.offerId(i).equals(first.offerId()) ? draw.chance(i) : 0;
            expectedOfPolicy += draw.chance(i) * expected.probability(rewards.column(draw.offerId(i)));
        }
        return new OffPolicy.Round(
                StableHash.of(decision.reply().customerId()),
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
