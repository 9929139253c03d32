package dev.nextbest.decisioning.catalog.model;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.OneLegalValue;
import dev.nextbest.common.json.ReadOnly;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.Dispensable;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.ml.learner.Hyperparameters;
import dev.nextbest.decisioning.ml.learner.ModelType;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A way to predict who will take which offer.
 *
 * @param status a paused or archived model does not score, and decisions that need it fall back to priority
 * @param config depends on {@code modelType}
 * @param targetField the column to predict, when it is trained on the rows of the schema named {@code targetSchemaKey}
 * @param positiveValue the value of that column that is a success; by default true, "yes" and 1 are
 * @param predictors the only fields that it may use; empty, or {@code *} among them, allows all but those of {@code context}
 * @param autoLearn whether it learns from each outcome; by default it does, unless it has a target or is a scorecard
 * @param outcomeWeights must be empty: every positive outcome is one success
 */
@Spec.Named("algorithm_model")
public record AlgorithmModel(
        @NotBlank @Size(min = 1, max = 255) String key,
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        ModelType modelType,
        @Default("draft") Status status,
        @Default("{}") ObjectNode config,
        @Nullable @Size(min = 1, max = 255) String targetField,
        @Nullable @Size(min = 1, max = 255) String targetSchemaKey,
        @Nullable JsonNode positiveValue,
        @Default("[]") @Size(max = 500) List<@NotBlank @Size(max = 255) String> predictors,
        @Default("[]") @Size(max = 500) List<@NotBlank @Size(max = 255) String> excludedPredictors,
        @Default("{}") @Valid LearningConfig learningConfig,
        @Nullable Boolean autoLearn,
        @OneLegalValue("{}") @Nullable ObjectNode outcomeWeights,
        @ReadOnly @Default("draft") RegistryStatus registryStatus,
        @ReadOnly @Nullable Instant lastTrainedAt)
        implements Spec, Dispensable, HasComparisons {
    public static final String DEFAULT_KEY = Hyperparameters.DEFAULT_ID;

    /** Each one learns from every outcome, and may keep 30 MB for that. */
    private static final int MAX_MODELS = 20;

    /** @param responseWindowSeconds after which an unanswered impression is a failure */
    public record LearningConfig(
            @Default("86400") @Min(1) @Max(90 * 86_400) int responseWindowSeconds) {}

    public AlgorithmModel {
        // Jackson gives a null node for an absent JsonNode.
        positiveValue = positiveValue == null || positiveValue.isNull() ? null : positiveValue;
        autoLearn = requireNonNullElse(autoLearn, modelType != ModelType.SCORECARD && targetField == null);
    }

    /** The one that every tenant has. */
    public static AlgorithmModel standard() {
        ObjectNode fields = Json.object()
                .put("key", DEFAULT_KEY)
                .put("name", "Adaptive model")
                .put("description", "Learns from every outcome who takes which offer.")
                .put("modelType", "adaptive")
                .put("status", "active")
                .put("registryStatus", "champion");
        return Binder.bindStored(fields, AlgorithmModel.class);
    }

    public AlgorithmModel registeredAs(RegistryStatus newStatus) {
        return with(newStatus, lastTrainedAt);
    }

    public AlgorithmModel trainedAt(@Nullable Instant moment) {
        return with(registryStatus, moment);
    }

    /** Throws a 400 unless the schema exists and has the target field. */
    public Entity<DataSchema> targetSchema(Catalog catalog) {
        if (targetSchemaKey == null || targetField == null) {
            throw ApiException.badRequest("Training on a schema needs both targetSchemaKey and targetField.");
        }
        Entity<DataSchema> schema = DataSchema.named(targetSchemaKey, catalog)
                .orElseThrow(() -> ApiException.badRequest("targetSchemaKey: there is no schema with the name or id %s."
                        .formatted(Text.quote(targetSchemaKey))));
        if (schema.spec().field(targetField).isEmpty()) {
            throw ApiException.badRequest(
                    "targetField: the schema has no field %s.".formatted(Text.quote(targetField)));
        }
        return schema;
    }

    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.of(new UniqueKey("key", key, ""));
    }

    @Override
    public void checkReadable() {
        ModelConfig.of(this);
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        if (before instanceof AlgorithmModel old && !(old.key.equals(key) && old.modelType == modelType)) {
            throw ApiException.badRequest("key and modelType cannot change. Create another model.");
        }
        if (edit.catalog()
                        .live(AlgorithmModel.class)
                        .filter(other -> !other.spec().key.equals(key))
                        .count()
                >= MAX_MODELS) {
            throw ApiException.badRequest("A tenant can have %d models. Delete one first.".formatted(MAX_MODELS));
        }
        if (key.startsWith("__")) {
            throw ApiException.badRequest("key must not start with two underscores, as the arms of experiments do.");
        }
        checkSettingsApply();
        ModelConfig.of(this).validate();
    }

    @Override
    public void checkDelete(String id, Catalog catalog) {
        if (key.equals(DEFAULT_KEY)) {
            throw ApiException.badRequest(
                    "The default model cannot be deleted. Reset or pause it, or promote another.");
        }
        if (registryStatus == RegistryStatus.CHAMPION) {
            throw ApiException.conflict(
                    "This model is the champion. Promote another, or move this one to archived, first.");
        }
        catalog.firstReferrer(AlgorithmModel.class, List.of(id)).ifPresent(user -> {
            throw ApiException.conflict("The active %s %s uses this model. Pause or complete it first."
                    .formatted(
                            Spec.label(user.kind()),
                            Text.quote(user.uniqueKey().map(UniqueKey::value).orElse(user.name()))));
        });
    }

    private void checkSettingsApply() {
        boolean readsPredictors = modelType != ModelType.SCORECARD && !modelType.isBandit();
        if (!readsPredictors && !(predictors.isEmpty() && excludedPredictors.isEmpty() && targetField == null)) {
            throw ApiException.badRequest(
                    "A model of the type %s takes no predictors, excludedPredictors or targetField."
                            .formatted(Text.lower(modelType)));
        }
        if (modelType == ModelType.SCORECARD && Boolean.TRUE.equals(autoLearn)) {
            throw ApiException.badRequest("autoLearn must be false: a scorecard's points are set by hand.");
        }
        if (outcomeWeights != null && !outcomeWeights.isEmpty()) {
            throw ApiException.badRequest(
                    "outcomeWeights must be empty: every positive outcome is one success. To rank by money, use the score method expected_value.");
        }
        if (positiveValue != null && !positiveValue.isValueNode()) {
            throw ApiException.badRequest("positiveValue must be a string, a number or a boolean.");
        }
        if (targetField == null && (positiveValue != null || targetSchemaKey != null)) {
            throw ApiException.badRequest("targetSchemaKey and positiveValue need a targetField.");
        }
    }

    private AlgorithmModel with(RegistryStatus newStatus, @Nullable Instant trainedAt) {
        return new AlgorithmModel(
                key,
                name,
                description,
                modelType,
                status,
                config,
                targetField,
                targetSchemaKey,
                positiveValue,
                predictors,
                excludedPredictors,
                learningConfig,
                autoLearn,
                outcomeWeights,
                newStatus,
                trainedAt);
    }

    @Override
    public Stream<Comparison> comparisons() {
        return ModelConfig.of(this) instanceof ModelConfig.Points points
                ? points.rules().stream()
                        .flatMap(
                                rule -> rule.compile("config.rules").criterion().comparisons())
                : Stream.empty();
    }
}
