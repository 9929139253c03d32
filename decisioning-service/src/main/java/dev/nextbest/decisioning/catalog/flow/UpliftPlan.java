package dev.nextbest.decisioning.catalog.flow;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import java.util.List;
import java.util.Optional;

/** What a published flow that ranks by uplift aims at, and who is in its control group. */
public record UpliftPlan(String flowId, String goalId, double controlPercent, ExperimentSplit split) {
    /** Empty for a flow with another method. */
    public static Optional<UpliftPlan> of(FlowVersion published) {
        NodeConfigs.Score score = published.config().oneOrDefault(NodeConfigs.Score.class);
        return Optional.ofNullable(score.goalId())
                .map(goalId -> new UpliftPlan(
                        published.flowId(),
                        goalId,
                        score.controlPercent(),
                        ExperimentSplit.ofUplift(published.flowId(), goalId, score.controlPercent())));
    }

    /** Paused flows too, since their customers go on reaching the goal. */
    public static List<UpliftPlan> allIn(Catalog catalog) {
        return catalog.live(DecisionFlow.class)
                .flatMap(flow -> FlowVersion.latest(flow.id(), catalog).flatMap(UpliftPlan::of).stream())
                .toList();
    }
}
