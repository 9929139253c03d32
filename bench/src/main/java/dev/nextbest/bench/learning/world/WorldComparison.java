package dev.nextbest.bench.learning.world;

import static java.util.Objects.requireNonNull;

import dev.nextbest.bench.learning.VowpalWabbitAgent;
import dev.nextbest.bench.support.BenchReport;
import dev.nextbest.bench.support.FreshStack;
import dev.nextbest.common.text.Text;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Plays each family of worlds through the gateway, with the engine alone, and with Vowpal Wabbit. */
public final class WorldComparison {
    /** Every player gets its outcomes in batches of this many decisions. */
    static final int DECISIONS_PER_REPORT = 100;

    private WorldComparison() {}

    public static void run(List<Long> seeds, BenchReport report) throws IOException {
        Map<WorldFamily, Double> gateway = throughGateway(seeds);
        BenchReport.print(
                "%n%-26s %7s %7s %7s %s",
                "share of the best possible", "gateway", "alone", "VW best", "its best setting");
        for (WorldFamily family : WorldFamily.values()) {
            Map.Entry<VowpalWabbitAgent.Setting, Double> rival = VowpalWabbitAgent.settings(true).parallelStream()
                    .map(setting -> Map.entry(
                            setting,
                            mean(family, seeds, (world, seed) -> new VowpalWabbitPlayer(world, setting, seed))))
                    .max(Map.Entry.comparingByValue())
                    .orElseThrow();
            double share = requireNonNull(gateway.get(family));
            BenchReport.print(
                    "%-26s %6.1f%% %6.1f%% %6.1f%% %-58s %s",
                    Text.lower(family),
                    100 * share,
                    100 * mean(family, seeds, EnginePlayer::new),
                    100 * rival.getValue(),
                    rival.getKey(),
                    report.judge(share >= family.target, "%.0f%% or more".formatted(100 * family.target)));
        }
    }

    static double mean(WorldFamily family, List<Long> seeds, BiFunction<World, Long, Player> player) {
        return seeds.stream()
                .mapToDouble(seed -> WorldRun.share(family.of(seed), player.apply(family.of(seed), seed), seed))
                .average()
                .orElseThrow();
    }

    /** Side by side, because each spends most of its time waiting for the platform. */
    private static Map<WorldFamily, Double> throughGateway(List<Long> seeds) throws IOException {
        Map<WorldFamily, Double> shares = new ConcurrentHashMap<>();
        try (FreshStack stack = new FreshStack()) {
            BiFunction<World, Long, Player> player =
                    (world, seed) -> new GatewayPlayer(stack.newTenant().api(), world);
            Stream.of(WorldFamily.values())
                    .map(family -> CompletableFuture.runAsync(
                            () -> shares.put(family, mean(family, seeds, player)), work -> new Thread(work).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        return shares;
    }
}
