package dev.nextbest.decisioning.admin.model;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.core.statistics.Accuracy;
import dev.nextbest.decisioning.ml.learner.Drift;
import dev.nextbest.decisioning.ml.learner.Importance;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.learner.ModelReport;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.scoring.Scorecard;
import dev.nextbest.decisioning.training.ModelStateStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A model with what it has learned.
 *
 * @param hasCredentials whether an endpoint has a token
 * @param modelVersion rises each time that its weights change; {@code version} counts edits of its settings
 * @param trainingSamples the successes and failures that it has learned
 */
record ModelView(
        @JsonUnwrapped Entity<AlgorithmModel> model,
        boolean hasCredentials,
        long modelVersion,
        long trainingSamples,
        LabelCounts evidence,
        Accuracy metrics,
        List<ModelReport.Milestone> metricsHistory,
        List<Importance> featureImportance,
        Drift drift,
        LearnedState modelState,
        List<String> warnings)
        implements WithWarnings {
    /** @param arms a bandit's, by offer */
    record LearnedState(Map<String, CountingFit.Arm> arms) {}

    /** With what a model has learned, which keeps the warnings so far. */
    ModelView with(ModelStateStore.State state) {
        ModelView learned = of(model, hasCredentials, state);
        learned.warnings.addAll(warnings);
        return learned;
    }

    static ModelView of(Entity<AlgorithmModel> model) {
        return of(
                model.with(model.spec().withToken(null), model.deletedAt()),
                model.spec().encryptedToken() != null,
                ModelStateStore.State.BLANK);
    }

    private static ModelView of(Entity<AlgorithmModel> model, boolean hasCredentials, ModelStateStore.State state) {
        ModelReport report = state.report();
        return new ModelView(
                model,
                hasCredentials,
                state.version(),
                state.evidence().outcomes(),
                state.evidence(),
                report.metrics(),
                report.metricsHistory(),
                ModelPlan.of(model).scorecard().map(Scorecard::importance).orElse(report.featureImportance()),
                report.drift(),
                new LearnedState(report.arms()),
                report.absentPredictors().stream()
                        .filter(name -> !name.equals(model.spec().targetField()))
                        .map(name -> "No recent customer has had a field named %s. Check its spelling."
                                .formatted(Text.quote(name)))
                        .collect(Collectors.toCollection(ArrayList::new)));
    }
}
