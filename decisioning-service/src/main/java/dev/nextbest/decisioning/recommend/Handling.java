package dev.nextbest.decisioning.recommend;

import dev.nextbest.decisioning.engine.Treatment;
import dev.nextbest.decisioning.experiment.Assignment;
import dev.nextbest.decisioning.flow.FlowPlan;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.learning.Knowledge;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.training.LiveModels;
import dev.nextbest.decisioning.trait.Traits;
import org.jspecify.annotations.Nullable;

/**
 * How a customer is handled in one decision, and with which model.
 *
 * @param modelVersion null when scoring fell back to priority
 */
record Handling(Assignment assignment, @Nullable Long modelVersion, Treatment treatment) {
    static Handling of(Assignment assignment, FlowPlan flow, LiveModels.Editions editions, Traits traits) {
        ModelPlan plan = assignment.model();
        if (plan == null || plan.model().status().stopped()) {
            return degraded(assignment);
        }
        LiveModels.Edition edition = editions.of(plan);
        Knowledge knowledge = edition.knowledge();
        if (knowledge == null) {
            return degraded(assignment);
        }
        return new Handling(
                assignment,
                edition.version(),
                new Treatment(
                        assignment.holdout() ? Nodes.Score.BY_PRIORITY : flow.score(),
                        plan.assessor(knowledge.weights(), traits),
                        plan.exploration(knowledge.evidence())));
    }

    static Handling degraded(Assignment assignment) {
        return new Handling(assignment, null, Treatment.uninformed(Nodes.Score.BY_PRIORITY));
    }

    boolean isDegraded() {
        return modelVersion == null;
    }

    Recommendation.@Nullable ModelUsed model() {
        ModelPlan plan = assignment.model();
        return (plan == null || modelVersion == null)
                ? null
                : new Recommendation.ModelUsed(plan.id(), plan.model().key(), modelVersion);
    }

    Recommendation.@Nullable ExperimentArm arm() {
        return assignment
                .inExperiment()
                .map(seat -> new Recommendation.ExperimentArm(
                        seat.split().experimentId(),
                        seat.split().key(),
                        seat.arm().name()))
                .orElse(null);
    }
}
