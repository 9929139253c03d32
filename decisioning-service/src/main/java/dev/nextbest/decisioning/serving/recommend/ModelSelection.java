package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.ArmAssignment;
import dev.nextbest.decisioning.engine.ScoringStrategy;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.learner.TrainedModel;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.training.LiveModels;
import org.jspecify.annotations.Nullable;

/**
 * How a customer is handled in one decision, and with which model.
 *
 * @param modelVersion null when scoring fell back to priority
 */
record ModelSelection(ArmAssignment assignment, @Nullable Long modelVersion, ScoringStrategy strategy) {
    /** @param standard the default model, which knows the offers' values, and stands in for one that cannot tell creatives apart */
    static ModelSelection of(
            ArmAssignment assignment,
            ResolvedRequest resolved,
            ModelPlan standard,
            LiveModels.LoadedModels loadedModels,
            CustomerFeatures features) {
        FlowPlan flow = resolved.flow();
        ModelPlan assigned = assignment.model();
        if (assigned == null || assigned.model().status().stopped()) {
            return degraded(assignment);
        }
        ModelPlan plan = flow.uplift() == null
                ? assigned
                : assigned.forGoal(flow.uplift().goalId());
        LiveModels.LoadedModel loaded = loadedModels.of(plan);
        TrainedModel trained = loaded.trained();
        if (trained == null) {
            return degraded(assignment);
        }
        Scorer scorer = plan.isExternal()
                ? resolved.external().of(plan).orElse(null)
                : plan.scorer(trained.weights(), features);
        if (scorer == null) {
            return degraded(assignment);
        }
        ModelWeights usual = requireNonNullElse(loadedModels.of(standard).trained(), standard.blank())
                .weights();
        Scorer creativeScorer =
                plan.hyperparameters().type().isRegression() ? scorer : standard.scorer(usual, features);
        return new ModelSelection(
                assignment,
                loaded.version(),
                new ScoringStrategy(
                        assignment.holdout() ? NodeConfigs.Score.BY_PRIORITY : flow.score(),
                        scorer,
                        plan.exploration(trained.evidence()),
                        assignment.holdout() ? null : creativeScorer,
                        (flow.uplift() == null ? usual : trained.weights()).values(),
                        assignment.control()));
    }

    static ModelSelection degraded(ArmAssignment assignment) {
        return new ModelSelection(
                assignment, null, ScoringStrategy.uninformed(NodeConfigs.Score.BY_PRIORITY, assignment.control()));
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
                .map(membership -> new Recommendation.ExperimentArm(
                        membership.split().experimentId(),
                        membership.split().key(),
                        membership.arm().name()))
                .orElse(null);
    }
}
