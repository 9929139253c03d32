package dev.nextbest.decisioning.analysis.diagnostics;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.core.statistics.Accuracy;
import dev.nextbest.decisioning.ml.learner.Importance;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.learner.ModelType;
import dev.nextbest.decisioning.ml.learner.Predictors;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What could make a model better, each with the figure that it rests on.
 *
 * @param missingPredictors customer fields that its settings keep from it
 * @param unusedFeatures predictors with under 1% of the importance
 */
record ModelAdvice(
        String modelId,
        String modelName,
        ModelType modelType,
        List<String> missingPredictors,
        List<String> unusedFeatures,
        List<Suggestion> suggestions) {

    private static final double UNUSED_SHARE = 0.01;
    private static final int AMPLE_OUTCOMES = 1000;
    private static final double MIN_AUC_GAIN = 0.03;
    private static final double SUSPECT_AUC = 0.98;
    private static final double SUSPECT_SHARE = 0.8;
    private static final int MAX_NAMED = 10;

    enum Topic {
        DATA,
        MISSING_PREDICTORS,
        UNUSED_FEATURES,
        MODEL_TYPE,
        HYPERPARAMETER
    }

    record Suggestion(Topic type, String message) {}

    /** @param standard how the tenant's default model does on the same outcomes */
    static ModelAdvice of(ModelHealthCheck model, Accuracy standard, List<String> customerFields) {
        AlgorithmModel settings = model.plan().model();
        boolean readsFields =
                settings.modelType().canLearn() && !settings.modelType().isBandit();
        List<String> missing = customerFields.stream()
                .filter(name -> readsFields
                        && !DataSchema.isCustomerId(name)
                        && !settings.predictors().isEmpty())
                .filter(name -> new Predictors(
                                        List.of(),
                                        model.plan()
                                                .hyperparameters()
                                                .predictors()
                                                .excluded())
                                .allows(name)
                        && !model.plan().hyperparameters().predictors().allows(name))
                .toList();
        List<String> unused = !model.accuracy().canBeJudged()
                ? List.of()
                : model.state().report().featureImportance().stream()
                        .filter(feature -> feature.importance() < UNUSED_SHARE
                                && !feature.predictor().startsWith("decision."))
                        .map(Importance::predictor)
                        .toList();
        Stream<Suggestion> predictors = Stream.of(
                        naming(
                                Topic.MISSING_PREDICTORS,
                                missing,
                                "Its predictors leave out %s. Try a model that may use them."),
                        naming(
                                Topic.MISSING_PREDICTORS,
                                model.state().report().absentPredictors().stream()
                                        .filter(name -> !name.equals(settings.targetField()))
                                        .toList(),
                                "Its settings name %s, which no recent customer has had. Check the spelling."),
                        naming(
                                Topic.UNUSED_FEATURES,
                                unused,
                                "What has under one percent of the importance could be excluded: %s."))
                .flatMap(Optional::stream);
        return new ModelAdvice(
                model.plan().involved().id(),
                settings.name(),
                settings.modelType(),
                missing,
                unused,
                Stream.of(
                                data(model).stream(),
                                predictors,
                                type(model, standard, customerFields).stream(),
                                settings(model).stream())
                        .flatMap(Function.identity())
                        .toList());
    }

    private static Optional<Suggestion> naming(Topic topic, List<String> names, String sentence) {
        String listed = names.stream()
                .limit(MAX_NAMED)
                .collect(Collectors.joining(
                        ", ", "", names.size() > MAX_NAMED ? " and " + (names.size() - MAX_NAMED) + " more" : ""));
        return names.isEmpty() ? Optional.empty() : Optional.of(new Suggestion(topic, sentence.replace("%s", listed)));
    }

    private static Optional<Suggestion> data(ModelHealthCheck model) {
        Accuracy accuracy = model.accuracy();
        LabelCounts evidence = model.state().evidence();
        if (!accuracy.canBeJudged()) {
            return say(
                    Topic.DATA,
                    NumberFormats.say(
                            "It has %,d successes and %,d failures, too few to judge it by. Report outcomes, or train it on a schema's column.",
                            evidence.successes(), evidence.failures()));
        }
        if (accuracy.nearRandom()) {
            return say(
                    Topic.DATA,
                    NumberFormats.say(
                            "Its AUC is %.3f, so nothing that it sees tells who responds. Add fields on past behaviour or on products held.",
                            accuracy.auc()));
        }
        return model.state().report().featureImportance().stream()
                .findFirst()
                .filter(top ->
                        top.importance() > SUSPECT_SHARE && requireNonNullElse(accuracy.auc(), 0.0) > SUSPECT_AUC)
                .flatMap(top -> say(
                        Topic.DATA,
                        NumberFormats.say(
                                "%s has %s%% of the importance, at an AUC of %.3f. Check that it is known before the outcome.",
                                top.predictor(), NumberFormats.percent(top.importance()), accuracy.auc())));
    }

    private static Optional<Suggestion> type(ModelHealthCheck model, Accuracy standard, List<String> customerFields) {
        AlgorithmModel settings = model.plan().model();
        Double own = model.accuracy().auc();
        // One with a target of its own has learned from other rows.
        if (own != null
                && standard.auc() != null
                && standard.canBeJudged()
                && settings.targetField() == null
                && standard.auc() - own
                        > Math.max(MIN_AUC_GAIN, 3 * model.accuracy().aucError())) {
            return say(
                    Topic.MODEL_TYPE,
                    NumberFormats.say(
                            "The default adaptive model has an AUC of %.3f, against this one's %.3f. Try it as a challenger.",
                            standard.auc(), own));
        }
        long fields = customerFields.stream()
                .filter(name -> !DataSchema.isCustomerId(name))
                .count();
        return settings.modelType().isBandit() && model.state().evidence().outcomes() >= AMPLE_OUTCOMES && fields > 0
                ? say(
                        Topic.MODEL_TYPE,
                        NumberFormats.say(
                                "A bandit ignores who the customer is. With %,d outcomes and %d customer fields, an adaptive model could use them.",
                                model.state().evidence().outcomes(), fields))
                : Optional.empty();
    }

    private static Optional<Suggestion> settings(ModelHealthCheck model) {
        LabelCounts evidence = model.state().evidence();
        if (evidence.pending() >= AMPLE_OUTCOMES && evidence.failures() == 0) {
            return say(
                    Topic.HYPERPARAMETER,
                    NumberFormats.say(
                            "%,d impressions are still inside its response window of %,d s, and none has failed. If customers answer sooner, lower learningConfig.responseWindowSeconds.",
                            evidence.pending(),
                            model.plan().model().learningConfig().responseWindowSeconds()));
        }
        return model.plan().hyperparameters().learns()
                        && model.plan().exploration(evidence).equals(Exploration.NONE)
                ? say(
                        Topic.HYPERPARAMETER,
                        "It never tries another offer than its best, so it cannot learn that it is wrong. Raise config.exploration.")
                : Optional.empty();
    }

    private static Optional<Suggestion> say(Topic topic, String message) {
        return Optional.of(new Suggestion(topic, message));
    }
}
