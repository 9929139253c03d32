package dev.nextbest.bench.learning;

import static java.util.Objects.requireNonNull;

import dev.nextbest.bench.learning.world.WorldComparison;
import dev.nextbest.bench.support.BenchReport;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.core.statistics.Accuracy;
import dev.nextbest.decisioning.core.statistics.LabeledPrediction;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import vowpalWabbit.learner.VWLearners;
import vowpalWabbit.learner.VWScalarLearner;

/** Runs the default model and Vowpal Wabbit on the same seeded streams. */
@Command(
        name = "learning",
        description = "Compare the default model with Vowpal Wabbit. Takes about an hour.",
        mixinStandardHelpOptions = true)
public final class LearningBench implements Callable<Integer> {
    private enum Part {
        MUSHROOM,
        BANK,
        SYNTHETIC,
        GATEWAY,
        WORLDS
    }

    private interface Source {
        List<Round> shuffled(long seed) throws IOException;
    }

    /** Mean regrets. The peer's best setting is chosen afterwards, for this stream alone. */
    private record Comparison(
            double nextbest,
            double vowpalWabbitDefault,
            double vowpalWabbitBest,
            VowpalWabbitAgent.Setting bestSetting) {
        void print(String name, String verdict) {
            BenchReport.print(
                    "%-22s %7.1f %11.1f %8.1f  %-58s %s",
                    name, nextbest, vowpalWabbitDefault, vowpalWabbitBest, bestSetting, verdict);
        }
    }

    @Option(names = "--data", description = "The folder of the public data sets. Default: NEXTBEST_TEST_DATA.")
    private Path folder = Path.of(System.getProperty("nextbest.home"))
            .resolve(System.getenv().getOrDefault("NEXTBEST_TEST_DATA", "../shared/data"))
            .normalize();

    @Option(names = "--seeds", split = ",", description = "Default: 1,2,3.")
    private List<Long> seeds = List.of(1L, 2L, 3L);

    @Option(names = "--only", split = ",", description = "Of ${COMPLETION-CANDIDATES}.")
    private Set<Part> parts = EnumSet.allOf(Part.class);

    private final BenchReport report = new BenchReport();

    @Override
    public Integer call() throws IOException {
        PublicData data = new PublicData(folder);
        BenchReport.print("Means over the seeds %s. Regret is wrong picks, or expected successes lost.%n", seeds);
        BenchReport.print("%-22s %7s %11s %8s  %s", "regret", "ours", "VW default", "VW best", "its best setting");
        if (parts.contains(Part.MUSHROOM) && data.has(PublicData.MUSHROOM)) {
            Comparison comparison = comparison(data::mushroom, false);
            comparison.print("Mushroom", report.judge(comparison.nextbest() <= 60, "60 or fewer"));
        }
        for (Synthetic kind : parts.contains(Part.SYNTHETIC) ? Synthetic.values() : new Synthetic[0]) {
            Comparison comparison = comparison(seed -> kind.rounds(seed, Synthetic.ROUNDS), true);
            comparison.print(
                    "Synthetic " + Text.lower(kind),
                    report.judge(comparison.nextbest() < comparison.vowpalWabbitBest(), "less than its best"));
        }
        if (parts.contains(Part.BANK) && data.has(PublicData.BANK)) {
            predictBank(data);
        }
        if (parts.contains(Part.GATEWAY) && data.has(PublicData.MUSHROOM)) {
            Map<Long, List<Round>> streams = new LinkedHashMap<>();
            for (long seed : seeds) {
                streams.put(seed, data.mushroom(seed));
            }
            GatewayComparison.run(streams, report);
        }
        if (parts.contains(Part.WORLDS)) {
            WorldComparison.run(seeds, report);
        }
        return report.exitCode();
    }

    private Comparison comparison(Source stream, boolean hasNumbers) throws IOException {
        double nextbest = 0;
        Map<VowpalWabbitAgent.Setting, Double> vowpalWabbit = new ConcurrentHashMap<>();
        for (long seed : seeds) {
            List<Round> rounds = stream.shuffled(seed);
            int offers = rounds.get(0).chances().size();
            CompletableFuture<Double> ourRun =
                    CompletableFuture.supplyAsync(() -> BanditAgent.regret(new NextbestAgent(offers, seed), rounds));
            VowpalWabbitAgent.settings(hasNumbers).parallelStream()
                    .forEach(setting -> vowpalWabbit.merge(
                            setting,
                            BanditAgent.regret(new VowpalWabbitAgent(setting, offers, seed), rounds) / seeds.size(),
                            Double::sum));
            nextbest += ourRun.join() / seeds.size();
        }
        Map.Entry<VowpalWabbitAgent.Setting, Double> best =
                Collections.min(vowpalWabbit.entrySet(), Map.Entry.comparingByValue());
        return new Comparison(
                nextbest, requireNonNull(vowpalWabbit.get(VowpalWabbitAgent.DEFAULT)), best.getValue(), best.getKey());
    }

    private void predictBank(PublicData data) throws IOException {
        List<Accuracy> nextbest = new ArrayList<>();
        List<Accuracy> vowpalWabbit = new ArrayList<>();
        for (long seed : seeds) {
            List<Round> rounds = data.bank(seed);
            NextbestAgent model = new NextbestAgent(1, seed);
            nextbest.add(accuracy(rounds, round -> model.predictThenLearn(round.customer(), round.succeeds(0))));
            try (VWScalarLearner logistic = VWLearners.create("--loss_function logistic --link logistic --quiet")) {
                vowpalWabbit.add(accuracy(
                        rounds,
                        round -> logistic.learn((round.succeeds(0) ? "1 | " : "-1 | ")
                                + VowpalWabbitAgent.features(round.customer(), false))));
            }
        }
        double auc = mean(nextbest, Accuracy::auc);
        double error = mean(nextbest, Accuracy::calibrationError);
        BenchReport.print("%n%-22s %7s %11s", "bank-full.csv", "ours", "VW logistic");
        BenchReport.print(
                "%-22s %7.4f %11.4f  %s",
                "AUC", auc, mean(vowpalWabbit, Accuracy::auc), report.judge(auc >= 0.77, "0.77 or more"));
        BenchReport.print(
                "%-22s %7.4f %11.4f  %s",
                "calibration error",
                error,
                mean(vowpalWabbit, Accuracy::calibrationError),
                report.judge(error < 0.01, "under 0.01"));
    }

    private static Accuracy accuracy(List<Round> rounds, ToDoubleFunction<Round> predictThenLearn) {
        List<LabeledPrediction> forecasts = new ArrayList<>();
        rounds.forEach(round ->
                forecasts.add(new LabeledPrediction(predictThenLearn.applyAsDouble(round), round.succeeds(0), 1)));
        return Accuracy.of(forecasts);
    }

    private static double mean(List<Accuracy> runs, Function<Accuracy, @Nullable Double> figure) {
        return runs.stream()
                .mapToDouble(run -> requireNonNull(figure.apply(run)))
                .average()
                .orElseThrow();
    }
}
