package dev.nextbest.decisioning.state.experiment;

import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.catalog.flow.UpliftPlan;
import dev.nextbest.decisioning.core.statistics.Estimate;
import dev.nextbest.decisioning.core.statistics.Lift;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an uplift flow has added so far, over everyone who was assigned, contacted or not. It may be read at any time, and as
 * often as one likes.
 *
 * @param lift in the share of customers who reached the goal; null while there is too little data, as are the three after it
 * @param valueLift in the goal's value for each customer
 * @param addedResponders over all treated customers; its interval holds however often one looks, as does that of {@code addedRevenue}
 * @param addedRevenue before the costs of the contacts
 * @param qini by what was predicted at each customer's first decision, and so before the model could learn from them
 */
record UpliftResults(
        String flowId,
        String goalId,
        double controlPercent,
        UpliftConclusion conclusion,
        String summary,
        boolean tooLittleData,
        UpliftGroup treated,
        UpliftGroup control,
        @Nullable Lift lift,
        @Nullable Lift valueLift,
        @Nullable Estimate addedResponders,
        @Nullable Estimate addedRevenue,
        List<QiniPoint> qini) {
    /** The rate and the value share the 5%. */
    private static final int COMPARISONS = 2;

    enum UpliftConclusion {
        TOO_LITTLE_DATA,
        NO_EFFECT_YET,
        GAIN,
        LOSS
    }

    /** @param responders customers who reached the goal at least once; {@code rate} is their share */
    record UpliftGroup(long customers, long responders, Estimate rate, BigDecimal value, Estimate valuePerCustomer) {
        static UpliftGroup of(ArmTotals totals) {
            return new UpliftGroup(
                    totals.customers(),
                    totals.responders(),
                    Estimate.ofShare(totals.responders(), totals.customers()),
                    totals.value(),
                    totals.valuePerCustomer().meanEstimate());
        }
    }

    static UpliftResults of(UpliftPlan plan, Map<String, ArmTotals> totals, List<QiniPoint.Quantile> quantiles) {
        ArmTotals treated = totals.getOrDefault(ExperimentSplit.CHAMPION, ArmTotals.NONE);
        ArmTotals control = totals.getOrDefault(ExperimentSplit.HOLDOUT, ArmTotals.NONE);
        Lift lift = Lift.of(treated.rate(), control.rate(), COMPARISONS).orElse(null);
        Lift valueLift = Lift.of(treated.valuePerCustomer(), control.valuePerCustomer(), COMPARISONS)
                .orElse(null);
        boolean byValue = valueLift != null && (valueLift.significant() || lift == null || !lift.significant());
        Lift deciding = byValue ? valueLift : lift;
        UpliftConclusion conclusion = conclude(deciding);
        return new UpliftResults(
                plan.flowId(),
                plan.goalId(),
                plan.controlPercent(),
                conclusion,
                summary(conclusion, total(deciding, treated), byValue),
                deciding == null,
                UpliftGroup.of(treated),
                UpliftGroup.of(control),
                lift,
                valueLift,
                total(lift, treated),
                total(valueLift, treated),
                QiniPoint.curve(quantiles));
    }

    private static UpliftConclusion conclude(@Nullable Lift lift) {
        if (lift == null) {
            return UpliftConclusion.TOO_LITTLE_DATA;
        }
        if (!lift.significant()) {
            return UpliftConclusion.NO_EFFECT_YET;
        }
        return lift.absolute().estimate() > 0 ? UpliftConclusion.GAIN : UpliftConclusion.LOSS;
    }

    private static @Nullable Estimate total(@Nullable Lift lift, ArmTotals treated) {
        return lift == null ? null : lift.sequential().times((double) treated.customers());
    }

    private static String summary(UpliftConclusion conclusion, @Nullable Estimate added, boolean inMoney) {
        if (added == null) {
            return "Too little data. Both groups need 100 customers, and the control group about 5 who reached the goal.";
        }
        String amount = String.format(
                Locale.ROOT,
                inMoney
                        ? "%,.2f in revenue (between %,.2f and %,.2f)"
                        : "%,.0f customers who reached the goal (between %,.0f and %,.0f)",
                added.estimate(),
                added.lower(),
                added.upper());
        return switch (conclusion) {
            case GAIN -> "The flow has added %s.".formatted(amount);
            case LOSS -> "The flow does worse than making no offer: it has added %s.".formatted(amount);
            default -> "No effect is proven so far. The difference from the control group is %s.".formatted(amount);
        };
    }
}
