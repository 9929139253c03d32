package dev.nextbest.decisioning.scoring;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.decisioning.fit.Weights;
import dev.nextbest.decisioning.ledger.Target;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The targets that many decisions score, with their columns in each model's weights looked up once. */
public final class Slate {
    final List<Target> targets;

    /** The positions of the targets on each channel. */
    final Map<@Nullable String, int[]> byChannel = new HashMap<>();

    private final Cache<Weights, int[]> columns =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    public Slate(List<Target> targets) {
        this.targets = targets;
        targets.stream()
                .map(Target::channelId)
                .distinct()
                .forEach(channelId -> byChannel.put(
                        channelId,
                        IntStream.range(0, targets.size())
                                .filter(i -> Objects.equals(targets.get(i).channelId(), channelId))
                                .toArray()));
    }

    int[] columnsIn(Weights weights) {
        return columns.get(
                weights,
                unused -> targets.stream()
                        .mapToInt(target -> weights.column(target.offerId()))
                        .toArray());
    }
}
