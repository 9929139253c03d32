package dev.nextbest.decisioning.ml.scoring;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.decisioning.ml.regression.Columns;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The targets that many decisions score, with their columns in each model's weights looked up once. */
public final class ScoringTargets {
    /** Targets that get the same features, but for the history with each one's offer. */
    record Setting(@Nullable String channelId, @Nullable String placementId, String category) {
        static Setting of(ScoringTarget target) {
            return new Setting(target.channelId(), target.placementId(), target.category());
        }
    }

    final List<ScoringTarget> targets;

    /** The indexes of the targets, as in {@code byOffer}. */
    final Map<Setting, int[]> bySetting;

    final Map<String, int[]> byOffer;
    private final Cache<ModelWeights, Columns[]> columns =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    public ScoringTargets(List<ScoringTarget> targets) {
        this.targets = targets;
        this.bySetting = indexesBy(targets, Setting::of);
        this.byOffer = indexesBy(targets, ScoringTarget::offerId);
    }

    public int size() {
        return targets.size();
    }

    Columns[] columnsIn(ModelWeights weights) {
        return columns.get(
                weights,
                unused -> targets.stream()
                        .map(target -> weights.columnsOf(target.action()))
                        .toArray(Columns[]::new));
    }

    private static <K> Map<K, int[]> indexesBy(List<ScoringTarget> targets, Function<ScoringTarget, K> key) {
        return IntStream.range(0, targets.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        i -> key.apply(targets.get(i)),
                        Collectors.collectingAndThen(
                                Collectors.toList(),
                                found -> found.stream()
                                        .mapToInt(Integer::intValue)
                                        .toArray())));
    }
}
