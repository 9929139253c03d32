package dev.nextbest.decisioning.admin.model;

import dev.nextbest.decisioning.core.statistics.OffPolicy;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a model would have earned with the first offer of logged decisions.
 *
 * @param skipped decisions that began with a mandatory offer, or whose channel, flow or offers are gone, or that an external model could not score
 * @param meanWeight near 1 when the log holds every choice that the model would make
 * @param successRate per decision; null without decisions, as is {@code value}
 */
record Evaluation(
        String modelId,
        int decisions,
        int skipped,
        double effectiveSampleSize,
        double meanWeight,
        @Nullable OffPolicy successRate,
        @Nullable OffPolicy value,
        List<String> warnings) {}
