package dev.nextbest.decisioning.policy;

import dev.nextbest.common.json.Binder;
import dev.nextbest.decisioning.check.Check;
import dev.nextbest.decisioning.check.Level;
import dev.nextbest.decisioning.check.MetricCondition;
import tools.jackson.databind.node.ObjectNode;

/** The types of contact policy, each with the config that it takes. */
public enum PolicyType {
    FREQUENCY_CAP,
    CROSS_CHANNEL_CAP,
    CUSTOMER_TOTAL_CAP,
    COOLDOWN,
    OUTCOME_BASED,
    CATEGORY_SUPPRESSION,
    MUTUAL_EXCLUSION,
    SEGMENT_EXCLUSION,
    TIME_WINDOW,
    BUDGET_EXHAUSTED,
    METRIC_CONDITION,
    ALLOW_OVERRIDE;

    /** Caps hold for mandatory offers too. */
    boolean caps() {
        return this == FREQUENCY_CAP
                || this == CROSS_CHANNEL_CAP
                || this == CUSTOMER_TOTAL_CAP
                || this == BUDGET_EXHAUSTED;
    }

    Check bind(ObjectNode config) {
        return switch (this) {
            case FREQUENCY_CAP -> read(config, Cap.Config.class).counting(null);
            case CROSS_CHANNEL_CAP -> read(config, Cap.Config.class).counting(Level.OFFER);
            case CUSTOMER_TOTAL_CAP -> read(config, Cap.Config.class).counting(Level.GLOBAL);
            case COOLDOWN -> read(config, Pauses.Cooldown.class);
            case OUTCOME_BASED -> read(config, Pauses.AfterOutcome.class);
            case CATEGORY_SUPPRESSION -> read(config, Pauses.AfterCategory.class);
            case MUTUAL_EXCLUSION -> read(config, Pauses.OneOfGroup.class);
            case SEGMENT_EXCLUSION -> read(config, Exclusions.InSegment.class);
            case TIME_WINDOW -> read(config, Exclusions.TimeWindow.class).compile();
            case BUDGET_EXHAUSTED -> read(config, Exclusions.Exhausted.class);
            case METRIC_CONDITION ->
                new Exclusions.WhileMetric(read(config, MetricCondition.class).compile());
            case ALLOW_OVERRIDE -> read(config, AllowOverride.class);
        };
    }

    private static <T> T read(ObjectNode config, Class<T> type) {
        return Binder.bindInput(config, type, "config");
    }
}
