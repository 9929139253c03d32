package dev.nextbest.decisioning.engine;

import dev.nextbest.common.text.NumberFormats;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An offer's worth in money: (propensity − baseline) × value − cost.
 *
 * @param value of one conversion
 * @param cost of the contact
 * @param baseline the chance of the goal without any offer; null unless the flow ranks by uplift
 * @param reportedValues how many conversion values {@code value} rests on; at 0 it is the stated one
 * @param tooLittleData whether the gain may well be half or twice as large
 */
public record Valuation(
        double expectedValue,
        double value,
        double cost,
        @Nullable Double baseline,
        int reportedValues,
        boolean tooLittleData) {
    String inWords(double propensity) {
        String gain = baseline == null
                ? String.format(Locale.ROOT, "A chance of %.3g%%", 100 * propensity)
                : String.format(
                        Locale.ROOT,
                        "The chance of the goal is %.3g%% with it and %.3g%% with no offer. The difference",
                        100 * propensity,
                        100 * baseline);
        return "%s, times a value of %s%s, makes %s.%s"
                .formatted(
                        gain,
                        NumberFormats.money(value),
                        cost == 0 ? "" : ", less a cost of " + NumberFormats.money(cost),
                        NumberFormats.money(expectedValue),
                        tooLittleData ? " There is too little data yet to rely on that." : "");
    }
}
