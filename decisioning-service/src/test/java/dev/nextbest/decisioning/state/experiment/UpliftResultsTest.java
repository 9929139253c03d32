package dev.nextbest.decisioning.state.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.catalog.flow.UpliftPlan;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UpliftResultsTest {
    private static final UpliftPlan PLAN =
            new UpliftPlan("flow", "goal", 10, ExperimentSplit.ofUplift("flow", "goal", 10));

    /** Whether any of 40 looks at 10,000 customers found this. Orders have a long tail. */
    private static boolean everConcludes(
            long seed, double treatedRate, double controlRate, Predicate<UpliftResults> claim) {
        RandomGenerator random = new SplittableRandom(seed);
        Map<String, ArmTotals> totals = new HashMap<>();
        for (int customer = 1; customer <= 10_000; customer++) {
            ExperimentSplit.Arm arm = PLAN.split().armOf(seed + "/" + customer);
            int bought = random.nextDouble() < (arm.holdout() ? controlRate : treatedRate) ? 1 : 0;
            long value = bought * Math.round(50 * Math.exp(random.nextGaussian()));
            ArmTotals before = totals.getOrDefault(arm.name(), ArmTotals.NONE);
            totals.put(
                    arm.name(),
                    new ArmTotals(
                            before.customers() + 1,
                            before.responders() + bought,
                            0,
                            0,
                            before.value().add(BigDecimal.valueOf(value)),
                            before.valueSquares() + (double) (value * value)));
            if (customer % 250 == 0 && claim.test(UpliftResults.of(PLAN, totals, List.of()))) {
                return true;
            }
        }
        return false;
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.2})
    void withNoEffectItClaimsOneInAtMost16Of200Runs(double rate) {
        Predicate<UpliftResults> claims = results -> results.conclusion() == UpliftResults.UpliftConclusion.GAIN
                || results.conclusion() == UpliftResults.UpliftConclusion.LOSS;

        assertThat(LongStream.range(0, 200)
                        .filter(seed -> everConcludes(seed, rate, rate, claims))
                        .count())
                .isLessThanOrEqualTo(16);
    }

    @Test
    void itFindsAGainAndALoss() {
        assertThat(LongStream.range(0, 10))
                .allMatch(seed -> everConcludes(
                        seed, 0.2, 0.12, results -> results.summary().startsWith("The flow has added")))
                .allMatch(seed -> everConcludes(
                        seed, 0.12, 0.2, results -> results.conclusion() == UpliftResults.UpliftConclusion.LOSS));
    }

    @Test
    void theQiniCurveScalesTheControlGroupToTheTreatedOne() {
        List<QiniPoint> curve = QiniPoint.curve(List.of(
                new QiniPoint.Quantile(new QiniPoint.Part(90, 45, 450), new QiniPoint.Part(10, 1, 20)),
                new QiniPoint.Quantile(new QiniPoint.Part(90, 9, 90), new QiniPoint.Part(10, 3, 30))));

        assertThat(curve)
                .containsExactly(new QiniPoint(0, 0, 0), new QiniPoint(0.5, 36, 270), new QiniPoint(1, 18, 90));
    }
}
