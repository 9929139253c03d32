package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.regression.Columns;
import dev.nextbest.decisioning.ml.regression.LogOdds;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Scores all offers at once, the first time that it is asked about a channel. */
public final class WeightsScorer implements Scorer {
    private static final int[] NO_TARGETS = {};

    private final ModelWeights weights;
    private final CustomerFeatures features;
    private final Map<@Nullable String, LogOdds> byChannel = new HashMap<>();
    private final Map<ScoringTargets.Setting, LogOdds> bySetting = new HashMap<>();

    public WeightsScorer(ModelWeights weights, CustomerFeatures features) {
        this.weights = weights;
        this.features = features;
    }

    @Override
    public Prediction predict(ScoringTarget target, Facts facts) {
        return predict(target);
    }

    /** Weights read features alone. */
    public Prediction predict(ScoringTarget target) {
        PredictionBatch one = new PredictionBatch(1);
        guarded(() -> about(target).predict(weights.columnsOf(target.action()), one.propensity(), one.deviation(), 0));
        return new Prediction(one.propensity()[0], one.deviation()[0]);
    }

    @Override
    public PredictionBatch predictAll(ScoringTargets scoringTargets, IntFunction<Facts> facts) {
        PredictionBatch predictions = new PredictionBatch(scoringTargets.targets.size());
        guarded(() -> predictAll(scoringTargets, predictions.propensity(), predictions.deviation()));
        return predictions;
    }

    @Override
    public List<Contribution> explain(ScoringTarget target, Facts facts) {
        double[] amounts = weights.contributions(
                features.about(target.offerId(), target.category(), target.channelId()),
                weights.columnsOf(target.action()));
        return IntStream.range(0, amounts.length)
                .mapToObj(predictor -> new Contribution(weights.layout().name(predictor), amounts[predictor]))
                .sorted(Contribution.LARGEST_FIRST)
                .toList();
    }

    /** First as if the customer had met none of the offers, and then again for the few that they have. */
    private void predictAll(ScoringTargets scoringTargets, double[] propensities, double[] deviations) {
        Columns[] columns = scoringTargets.columnsIn(weights);
        scoringTargets.bySetting.forEach((setting, targets) -> {
            LogOdds odds = in(setting);
            for (int target : targets) {
                odds.predict(columns[target], propensities, deviations, target);
            }
        });
        for (String offerId : features.history().offers().keySet()) {
            for (int target : scoringTargets.byOffer.getOrDefault(offerId, NO_TARGETS)) {
                about(scoringTargets.targets.get(target)).predict(columns[target], propensities, deviations, target);
            }
        }
    }

    private LogOdds about(ScoringTarget target) {
        return in(ScoringTargets.Setting.of(target)).with(features.history().withOffer(target.offerId()));
    }

    private LogOdds in(ScoringTargets.Setting setting) {
        return bySetting.computeIfAbsent(
                setting,
                unused -> byChannel
                        .computeIfAbsent(setting.channelId(), this::on)
                        .in(setting.placementId())
                        .with(features.history().inCategory(setting.category())));
    }

    private LogOdds on(@Nullable String channelId) {
        LogOdds odds = LogOdds.of(weights, features.common().plus(features.onChannel(channelId)));
        if (!odds.finite()) {
            throw new ScoringFailure("The weights give no number", null);
        }
        return odds;
    }

    private static void guarded(Runnable scoring) {
        try {
            scoring.run();
        } catch (ScoringFailure known) {
            throw known;
        } catch (RuntimeException failure) {
            throw new ScoringFailure("The weights do not fit together", failure);
        }
    }
}
