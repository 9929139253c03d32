package dev.nextbest.decisioning.state.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nextbest.decisioning.catalog.experiment.Experiment;
import dev.nextbest.decisioning.catalog.experiment.ExperimentGoal;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.core.statistics.Lift;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExperimentResultsTest {
    private static final ExperimentSplit EVEN = new ExperimentSplit(
            "id",
            "key",
            1,
            List.of(
                    new ExperimentSplit.Arm(ExperimentSplit.CHAMPION, null, 0.5),
                    new ExperimentSplit.Arm("new", "model", 0.5)),
            ExperimentGoal.MORE_SUCCESSES);

    private final SplittableRandom random = new SplittableRandom(1);

    private static ExperimentResults results(long champions, long responders, long challengers, long theirResponders) {
        return ExperimentResults.of(
                EVEN,
                Map.of(
                        ExperimentSplit.CHAMPION,
                        totals(champions, responders),
                        "new",
                        totals(challengers, theirResponders)));
    }

    private static ArmTotals totals(long customers, long responders) {
        return new ArmTotals(customers, responders, responders, 0, BigDecimal.ZERO, 0);
    }

    /** The results of each of 60 days with 300 customers. */
    private List<ExperimentResults> daily(double championRate, double challengerRate) {
        long[][] counts = new long[2][2];
        List<ExperimentResults> days = new ArrayList<>();
        for (int day = 0; day < 60; day++) {
            for (int i = 0; i < 300; i++) {
                int arm = random.nextInt(2);
                counts[arm][0]++;
                counts[arm][1] += random.nextDouble() < (arm == 0 ? championRate : challengerRate) ? 1 : 0;
            }
            days.add(results(counts[0][0], counts[0][1], counts[1][0], counts[1][1]));
        }
        return days;
    }

    private static Lift lift(ExperimentResults results) {
        return results.comparisons().get(0).lift();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 0.1, 0.5})
    void lookingEveryDayAtEqualArmsSeldomFindsAWinner(double rate) {
        int winners = 0;
        int byFixedTest = 0;
        for (int run = 0; run < 1000; run++) {
            List<ExperimentResults> days = daily(rate, rate);
            winners += days.stream().anyMatch(day -> day.winner() != null) ? 1 : 0;
            byFixedTest +=
                    days.stream().anyMatch(day -> lift(day) != null && lift(day).pValue() < 0.05) ? 1 : 0;
        }

        assertThat(winners).isLessThanOrEqualTo(50);
        assertThat(byFixedTest).isGreaterThan(200);
    }

    @Test
    void aRealLiftIsFoundAndItsIntervalsCoverIt() {
        List<ExperimentResults> ends =
                Stream.generate(() -> daily(0.10, 0.125).get(59)).limit(1000).toList();

        assertThat(ends.stream().filter(end -> "new".equals(end.winner())).count())
                .isGreaterThan(950);
        assertThat(ends.stream()
                        .filter(end -> lift(end).absolute().covers(0.025))
                        .count())
                .isBetween(930L, 970L);
        assertThat(ends.stream()
                        .filter(end -> lift(end).relative().covers(0.25))
                        .count())
                .isBetween(930L, 970L);
        assertThat(ends.stream()
                        .filter(end -> end.arms().get(0).rate().covers(0.1))
                        .count())
                .isBetween(930L, 970L);
        assertThat(ends)
                .allMatch(end ->
                        lift(end).significant() == !lift(end).sequential().covers(0));
    }

    @Test
    void aWorkedExample() {
        ExperimentResults results = results(1000, 100, 1000, 160);

        assertThat(results.arms().get(0).rate().lower()).isCloseTo(0.08291, within(1e-5));
        assertThat(results.arms().get(0).rate().upper()).isCloseTo(0.12015, within(1e-5));
        assertThat(lift(results).pValue()).isCloseTo(6.66e-5, within(1e-6));
        assertThat(results.challengerAhead(0.05)).contains("model");
        assertThat(results.challengerAhead(0.07)).isEmpty();
        assertThat(results(1000, 160, 1000, 100).winner()).isEqualTo(ExperimentSplit.CHAMPION);
    }

    @Test
    void nothingIsConcludedFromTooFewCustomersOrLopsidedArms() {
        assertThat(results(50, 0, 50, 50).conclusion()).isEqualTo(ExperimentResults.Conclusion.TOO_LITTLE_DATA);
        assertThat(results(5000, 0, 5000, 6).conclusion()).isEqualTo(ExperimentResults.Conclusion.TOO_LITTLE_DATA);
        assertThat(results(1000, 100, 1200, 600).conclusion())
                .isEqualTo(ExperimentResults.Conclusion.SAMPLE_RATIO_MISMATCH);
        assertThat(results(1000, 100, 1200, 600).challengerAhead(0)).isEmpty();
    }

    @Test
    void customersFallIntoArmsByTheirSharesAndTheHoldoutSurvivesANewSplit() {
        ExperimentSplit before = new ExperimentSplit(
                "id",
                "key",
                1,
                List.of(
                        new ExperimentSplit.Arm(ExperimentSplit.CHAMPION, null, 0.72),
                        new ExperimentSplit.Arm("new", "m", 0.18),
                        new ExperimentSplit.Arm(ExperimentSplit.HOLDOUT, null, 0.1)),
                ExperimentGoal.MORE_SUCCESSES);
        ExperimentSplit after = new ExperimentSplit(
                "id",
                "key",
                2,
                List.of(
                        new ExperimentSplit.Arm(ExperimentSplit.CHAMPION, null, 0.45),
                        new ExperimentSplit.Arm("new", "m", 0.45),
                        new ExperimentSplit.Arm(ExperimentSplit.HOLDOUT, null, 0.1)),
                ExperimentGoal.MORE_SUCCESSES);
        List<String> customers =
                IntStream.range(0, 100_000).mapToObj(String::valueOf).toList();

        for (ExperimentSplit.Arm arm : before.arms()) {
            assertThat(customers.stream()
                                    .filter(id -> before.armOf(id).equals(arm))
                                    .count()
                            / 1e5)
                    .isCloseTo(arm.share(), within(0.005));
        }
        assertThat(customers)
                .allMatch(id -> before.armOf(id).holdout() == after.armOf(id).holdout());
    }

    @Test
    void whereFewerIsBetterTheLowerRateWins() {
        ExperimentSplit fewer = new ExperimentSplit(
                "id", "key", 1, EVEN.arms(), new ExperimentGoal(Experiment.Goal.NEGATIVE, null, true));
        ExperimentResults lower = ExperimentResults.of(
                fewer, Map.of(ExperimentSplit.CHAMPION, totals(2000, 400), "new", totals(2000, 200)));
        ExperimentResults higher = ExperimentResults.of(
                fewer, Map.of(ExperimentSplit.CHAMPION, totals(2000, 200), "new", totals(2000, 400)));

        assertThat(lower.summary()).isEqualTo("The arm \"new\" has a significantly lower response rate.");
        assertThat(lower.challengerAhead(0.09)).hasValue("model");
        assertThat(lower.challengerAhead(0.11)).isEmpty();
        assertThat(higher.winner()).isEqualTo(ExperimentSplit.CHAMPION);
        assertThat(higher.challengerAhead(0)).isEmpty();
    }
}
