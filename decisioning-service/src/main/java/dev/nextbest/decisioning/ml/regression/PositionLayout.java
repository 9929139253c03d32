package dev.nextbest.decisioning.ml.regression;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The positions that a model tells apart, which are the rows of its base rates. Row 0 is the first slot of the commonest
 * placement, and also serves the placements that it has not met.
 *
 * @param placementIds the others that it has met
 * @param bands how many bands of slots each placement has
 */
public record PositionLayout(List<String> placementIds, int bands) {
    static final PositionLayout NONE = new PositionLayout(List.of(), 1);

    /** The names by which a model's {@code excludedPredictors} turns each correction off. */
    public static final String PLACEMENT = "decision.placement";

    public static final String RANK = "decision.rank";

    private static final int MAX_PLACEMENTS = 16;

    /** The first slot of each band. Attention falls fastest at the top. */
    private static final int[] BAND_STARTS = {0, 1, 2, 3, 4, 6, 10};

    /** @param allowed asked with each correction's name */
    static PositionLayout of(TrainingSet sample, Predicate<String> allowed) {
        Map<String, Integer> counts = new TreeMap<>();
        int lastSlot = 0;
        for (WeightedExample row : sample.observations()) {
            counts.merge(requireNonNullElse(row.position().placementId(), ""), 1, Integer::sum);
            lastSlot = Math.max(lastSlot, row.position().slot());
        }
        List<String> others = counts.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .limit(MAX_PLACEMENTS)
                .skip(1)
                .map(Map.Entry::getKey)
                .toList();
        return new PositionLayout(
                allowed.test(PLACEMENT) ? others : List.of(), allowed.test(RANK) ? bandOf(lastSlot) + 1 : 1);
    }

    int rows() {
        return (placementIds.size() + 1) * bands;
    }

    int rowOf(Position position) {
        return firstRowOf(position.placementId()) + Math.min(bands - 1, bandOf(position.slot()));
    }

    int firstRowOf(@Nullable String placementId) {
        return (placementIds.indexOf(requireNonNullElse(placementId, "")) + 1) * bands;
    }

    private static int bandOf(int slot) {
        int found = Arrays.binarySearch(BAND_STARTS, Math.max(0, slot));
        return found >= 0 ? found : -found - 2;
    }
}
