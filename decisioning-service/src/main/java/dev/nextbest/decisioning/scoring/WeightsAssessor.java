package dev.nextbest.decisioning.scoring;

import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.fit.LogOdds;
import dev.nextbest.decisioning.fit.Weights;
import dev.nextbest.decisioning.trait.Traits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Scores all offers at once, the first time that it is asked about a channel. */
public final class WeightsAssessor implements Assessor {
    private final Weights weights;
    private final Traits traits;
    private final Map<@Nullable String, LogOdds> byChannel = new HashMap<>();

    public WeightsAssessor(Weights weights, Traits traits) {
        this.weights = weights;
        this.traits = traits;
    }

    @Override
    public Belief assess(String offerId, @Nullable String channelId, Facts facts) {
        LogOdds odds = on(channelId);
        int column = weights.column(offerId);
        return new Belief(odds.probability(column), odds.deviation(column));
    }

    @Override
    public Beliefs assessAll(Slate slate, IntFunction<Facts> facts) {
        Beliefs beliefs = new Beliefs(slate.targets.size());
        int[] columns = slate.columnsIn(weights);
        slate.byChannel.forEach((channelId, targets) -> {
            LogOdds odds = on(channelId);
            for (int target : targets) {
                beliefs.propensity()[target] = odds.probability(columns[target]);
                beliefs.deviation()[target] = odds.deviation(columns[target]);
            }
        });
        return beliefs;
    }

    private LogOdds on(@Nullable String channelId) {
        LogOdds odds;
        try {
            odds = byChannel.computeIfAbsent(channelId, channel -> weights.logOdds(traits.on(channel)));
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
        double[] amounts = weights.contributions(traits.on(channelId), weights.column(offerId));
        return IntStream.range(0, amounts.length)
                .mapToObj(predictor -> new Contribution(weights.layout().name(predictor), amounts[predictor]))
                .sorted(Contribution.LARGEST_FIRST)
                .toList();
    }
}
