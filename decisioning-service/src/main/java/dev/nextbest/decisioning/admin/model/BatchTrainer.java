package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.serving.feedback.TrainingSetReader;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.ExampleBuilder;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Trains a model from nothing, predicting each outcome before it learns it. */
@Component
class BatchTrainer {
    private final TrainingSetReader trainingSets;
    private final DataRowStore rows;
    private final Clock clock;

    BatchTrainer(TrainingSetReader trainingSets, DataRowStore rows, Clock clock) {
        this.trainingSets = trainingSets;
        this.rows = rows;
        this.clock = clock;
    }

    /** The model's own learner, and then those of the models of uplift that it has in training. */
    static List<Learner> blank(Entity<AlgorithmModel> model, CatalogSnapshot snapshot, long since) {
        ModelPlan own = ModelPlan.of(model);
        Stream<ModelPlan> ofUplift = snapshot.modelsInTraining().stream()
                .filter(plan -> plan.hyperparameters().goalId() != null
                        && plan.model().key().equals(own.model().key()));
        List<Learner> learners = Stream.concat(Stream.of(own), ofUplift)
                .map(plan -> Learner.blank(plan.hyperparameters(), since))
                .toList();
        learners.forEach(learner -> learner.adopt(snapshot.actions(), since));
        return learners;
    }

    /** Call it in the step with this number. */
    Flux<Learner> onHistory(Entity<AlgorithmModel> model, CatalogSnapshot snapshot, long step, int limit) {
        List<Learner> learners = blank(model, snapshot, 0);
        long now = clock.millis();
        AtomicLong oldest = new AtomicLong(Long.MAX_VALUE);
        return trainingSets
                .trained(model.tenantId(), step, limit)
                .doOnNext(labeledDecision -> {
                    DecisionFeatures decisionFeatures = labeledDecision.decisionFeatures();
                    ExampleBuilder examples = new ExampleBuilder(snapshot, decisionFeatures);
                    labeledDecision
                            .labeled()
                            .map(labeled -> examples.example(labeled, null))
                            .forEach(example -> learners.forEach(learner -> learner.learn(example, now)));
                    oldest.accumulateAndGet(decisionFeatures.at().toEpochMilli(), Math::min);
                })
                .count()
                .flatMapIterable(count -> {
                    if (count == 0) {
                        throw ApiException.badRequest(
                                "There are no outcomes or impressions to train on yet. Report some, or set targetSchemaKey and targetField.");
                    }
                    learners.forEach(learner -> learner.listenFrom(count < limit ? 0 : oldest.get()));
                    return learners;
                });
    }

    /** Rows without a target are left out. */
    Mono<Learner> onSchema(Entity<AlgorithmModel> model, Entity<DataSchema> schema, int limit) {
        long now = clock.millis();
        Learner learner = Learner.blank(ModelPlan.of(model).hyperparameters(), now);
        SchemaField target =
                schema.spec().field(requireNonNull(model.spec().targetField())).orElseThrow();
        return rows.shuffled(schema, limit)
                .filter(row -> row.data().hasNonNull(target.name()))
                .doOnNext(row -> {
                    boolean success = isSuccess(
                            row.data().get(target.name()), model.spec().positiveValue());
                    schema.spec().key().ifPresent(key -> row.data().remove(key.name()));
                    learner.learn(
                            TrainingExample.of(
                                    row.key(),
                                    ModelWeights.ANY_OFFER,
                                    FeatureVector.of(Instant.ofEpochMilli(now), row.data()),
                                    success,
                                    now),
                            now);
                })
                .then(Mono.fromSupplier(() -> requireBothKinds(learner, now)));
    }

    private static boolean isSuccess(JsonNode target, @Nullable JsonNode positive) {
        String text = Value.of(target).text();
        Boolean flag = Flags.strict(text);
        if (positive != null) {
            String positiveValue = Value.of(positive).text();
            return text.equalsIgnoreCase(positiveValue) || (flag != null && flag.equals(Flags.strict(positiveValue)));
        }
        if (flag == null && !text.matches("(?i)[01](\\.0+)?|[yn]")) {
            throw ApiException.badRequest(
                    "targetField has the value %s, which is neither a yes nor a no. Set positiveValue to the value that is a success."
                            .formatted(Text.quote(text)));
        }
        return flag == null ? text.matches("(?i)1.*|y") : flag;
    }

    private static Learner requireBothKinds(Learner learner, long now) {
        LabelCounts evidence = learner.evidence(now);
        if (evidence.successes() == 0 || evidence.failures() == 0) {
            throw ApiException.badRequest(
                    "targetField has %d successes and %d failures, but training needs both. Check it, positiveValue and limit."
                            .formatted(evidence.successes(), evidence.failures()));
        }
        return learner;
    }
}
