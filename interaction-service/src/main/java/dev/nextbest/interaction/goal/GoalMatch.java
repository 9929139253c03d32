package dev.nextbest.interaction.goal;

import dev.nextbest.common.json.StoredFormat;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A goal that an event has reached, with what the goal said then. A later change of the goal does not change it.
 *
 * @param offers the ids or names of those whose impressions count; null for all
 */
@StoredFormat("goal-match")
public record GoalMatch(
        String goalId,
        int windowSeconds,
        @Nullable List<String> offers,
        @Nullable BigDecimal value) {}
