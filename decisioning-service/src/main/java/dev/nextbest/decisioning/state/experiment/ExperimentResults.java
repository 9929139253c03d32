package dev.nextbest.decisioning.state.experiment;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.core.statistics.Estimate;
import dev.nextbest.decisioning.core.statistics.Lift;
import dev.nextbest.decisioning.core.statistics.SampleRatio;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an experiment has shown so far. It may be read at any time, and as often as one likes.
 *
 * @param fewerIsBetter whether the experiment aims at a lower rate; a lift is then good if it is below 0
 * @param winner the arm that is significantly better than its rivals
 * @param comparisons each challenger against the champion, and each model against the holdout
 */
record ExperimentResults(
        String experimentId,
        int run,
        Conclusion conclusion,
        String summary,
        boolean tooLittleData,
        boolean fewerIsBetter,
        @Nullable String winner,
        long customers,
        List<ArmResult> arms,
        List<ArmComparison> comparisons,
        SampleRatio sampleRatio) {
    enum Conclusion {
        TOO_LITTLE_DATA,
        SAMPLE_RATIO_MISMATCH,
        NO_DIFFERENCE_YET,
        WINNER
    }

    /**
     * @param responders customers who reached the goal at least once; {@code rate} is their share
     * @param successes all positive outcomes
     */
    record ArmResult(
            String arm,
            @Nullable String modelId,
            double expectedShare,
            long customers,
            long responders,
            Estimate rate,
            long successes,
            long conversions,
            BigDecimal value,
            Estimate valuePerCustomer) {
        static ArmResult of(ExperimentSplit.Arm arm, ArmTotals totals) {
            return new ArmResult(
                    arm.name(),
                    arm.modelId(),
                    arm.share(),
                    totals.customers(),
                    totals.responders(),
                    Estimate.ofShare(totals.responders(), totals.customers()),
                    totals.successes(),
                    totals.conversions(),
                    totals.value(),
                    totals.valuePerCustomer().meanEstimate());
        }
    }

    /** @param lift in the rate; null while there is too little data, as is {@code valueLift} */
    record ArmComparison(
            String arm,
            String baseline,
            @Nullable Lift lift,
            @Nullable Lift valueLift) {
        /** Above 0 if the arm is significantly better, below if it is significantly worse. */
        double provenGain(boolean fewerIsBetter) {
            double proven = lift != null && lift.significant() ? lift.absolute().estimate() : 0;
            return fewerIsBetter ? 0 - proven : proven;
        }
    }

    static ExperimentResults of(ExperimentSplit split, Map<String, ArmTotals> totals) {
        List<ArmResult> arms = split.arms().stream()
                .map(arm -> ArmResult.of(arm, totals.getOrDefault(arm.name(), ArmTotals.NONE)))
                .toList();
        List<ArmComparison> comparisons = compare(split, totals);
        SampleRatio ratio = SampleRatio.check(
                arms.stream().mapToLong(ArmResult::customers).toArray(),
                arms.stream().mapToDouble(ArmResult::expectedShare).toArray());
        boolean tooLittle = comparisons.stream().allMatch(comparison -> comparison.lift() == null);
        boolean fewerIsBetter = split.goal().fewerIsBetter();
        String winner = ratio.mismatch() ? null : winner(comparisons, fewerIsBetter);
        Conclusion conclusion = conclude(ratio, tooLittle, winner);
        return new ExperimentResults(
                split.experimentId(),
                split.run(),
                conclusion,
                summary(conclusion, winner, fewerIsBetter),
                tooLittle,
                fewerIsBetter,
                winner,
                arms.stream().mapToLong(ArmResult::customers).sum(),
                arms,
                comparisons,
                ratio);
    }

    /** The winner's model, if it is a challenger whose rate is better than the champion's by at least this much. */
    Optional<String> challengerAhead(double threshold) {
        return comparisons.stream()
                .filter(one -> one.arm().equals(winner)
                        && one.baseline().equals(ExperimentSplit.CHAMPION)
                        && one.provenGain(fewerIsBetter) >= threshold)
                .flatMap(one -> arms.stream().filter(arm -> arm.arm().equals(winner)))
                .flatMap(arm -> Stream.ofNullable(arm.modelId()))
                .findFirst();
    }

    private static List<ArmComparison> compare(ExperimentSplit split, Map<String, ArmTotals> totals) {
        List<String> names =
                split.arms().stream().map(ExperimentSplit.Arm::name).toList();
        List<Map.Entry<String, String>> pairs = Stream.of(ExperimentSplit.CHAMPION, ExperimentSplit.HOLDOUT)
                .filter(names::contains)
                .flatMap(baseline -> names.stream()
                        .filter(name -> !name.equals(baseline) && !name.equals(ExperimentSplit.HOLDOUT))
                        .map(name -> Map.entry(name, baseline)))
                .toList();
        return pairs.stream()
                .map(pair -> {
                    ArmTotals arm = totals.getOrDefault(pair.getKey(), ArmTotals.NONE);
                    ArmTotals baseline = totals.getOrDefault(pair.getValue(), ArmTotals.NONE);
                    return new ArmComparison(
                            pair.getKey(),
                            pair.getValue(),
                            Lift.of(arm.rate(), baseline.rate(), pairs.size()).orElse(null),
                            Lift.of(arm.valuePerCustomer(), baseline.valuePerCustomer(), pairs.size())
                                    .orElse(null));
                })
                .toList();
    }

    /** With challengers the contest is between the models; without, it is against the holdout. */
    private static @Nullable String winner(List<ArmComparison> comparisons, boolean fewerIsBetter) {
        if (comparisons.isEmpty()) {
            return null;
        }
        String baseline = comparisons.get(0).baseline();
        ArmComparison best = comparisons.stream()
                .filter(one -> one.baseline().equals(baseline))
                .max(Comparator.comparingDouble(one -> one.provenGain(fewerIsBetter)))
                .orElseThrow();
        if (best.provenGain(fewerIsBetter) == 0) {
            return null;
        }
        return best.provenGain(fewerIsBetter) > 0 ? best.arm() : baseline;
    }

    private static Conclusion conclude(SampleRatio ratio, boolean tooLittle, @Nullable String winner) {
        if (ratio.mismatch()) {
            return Conclusion.SAMPLE_RATIO_MISMATCH;
        }
        if (tooLittle) {
            return Conclusion.TOO_LITTLE_DATA;
        }
        return winner == null ? Conclusion.NO_DIFFERENCE_YET : Conclusion.WINNER;
    }

    private static String summary(Conclusion conclusion, @Nullable String winner, boolean fewerIsBetter) {
        return switch (conclusion) {
            case TOO_LITTLE_DATA ->
                "Too little data. A comparison needs two arms with 100 customers each, and about 5 responders and 5 others in the smaller.";
            case SAMPLE_RATIO_MISMATCH ->
                "The arms do not have the sizes that their shares should give them, so they cannot be compared.";
            case NO_DIFFERENCE_YET -> "No arm is significantly better so far.";
            case WINNER ->
                "The arm %s has a significantly %s response rate."
                        .formatted(Text.quote(winner), fewerIsBetter ? "lower" : "higher");
        };
    }
}
