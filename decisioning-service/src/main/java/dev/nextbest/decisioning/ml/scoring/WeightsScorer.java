package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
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
    private final ModelWeights weights;
    private final FeatureVector features;
    private final Map<@Nullable String, LogOdds> byChannel = new HashMap<>();

    public WeightsScorer(ModelWeights weights, FeatureVector features) {
        this.weights = weights;
        this.features = features;
    }

    @Override
    public Prediction predict(String offerId, @Nullable String channelId, Facts facts) {
        LogOdds odds = on(channelId);
        int column = weights.column(offerId);
        return new Prediction(odds.probability(column), odds.deviation(column));
    }

    @Override
    public PredictionBatch predictAll(ScoringTargets scoringTargets, IntFunction<Facts> facts) {
        PredictionBatch predictions = new PredictionBatch(scoringTargets.targets.size());
        int[] columns = scoringTargets.columnsIn(weights);
        scoringTargets.byChannel.forEach((channelId, targets) -> {
            LogOdds odds = on(channelId);
            for (int target : targets) {
                predictions.propensity()[target] = odds.probability(columns[target]);
                predictions.deviation()[target] = odds.deviation(columns[target]);
            }
        });
        return predictions;
    }

    private LogOdds on(@Nullable String channelId) {
        LogOdds odds;
        try {
            odds = byChannel.computeIfAbsent(channelId, channel -> weights.logOdds(features.on(channel)));
        } catch (RuntimeException failure) {
            throw new ScoringFailure("The weights do not fit together", failure);
        }
        if (!odds.finite()) {
            throw new ScoringFailure("The weights give no number", null);
        }
        return odds;
    }

    @Override
    public List<Contribution> explain(String offerId, @Nullable String channelId, Facts facts) {
        double[] amounts = weights.contributions(features.on(channelId), weights.column(offerId));
        return IntStream.range(0, amounts.length)
                .mapToObj(predictor -> new Contribution(weights.layout().name(predictor), amounts[predictor]))
                .sorted(Contribution.LARGEST_FIRST)
                .toList();
    }
}
