package dev.nextbest.decisioning.catalog.model;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.OneLegalValue;
import dev.nextbest.common.json.ReadOnly;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.Dispensable;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.ml.learner.Hyperparameters;
import dev.nextbest.decisioning.ml.learner.ModelType;
import dev.nextbest.decisioning.ml.onnx.OnnxBinding;
import io.swagger.v3.oas.annotations.Hidden;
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
 * @param autoLearn whether it learns from each outcome; by default it does, unless it has a target or its type cannot learn
 * @param outcomeWeights must be empty: every positive outcome is one success
 * @param file of an imported model
 * @param encryptedToken of an endpoint; never shown, and the audit log says only that it changed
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
        @ReadOnly @Nullable Instant lastTrainedAt,
        @ReadOnly @Nullable ModelFile file,

        @ReadOnly @Hidden @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
        String encryptedToken)
        implements Spec, Dispensable, HasComparisons, ReadsFields {
    public static final String DEFAULT_KEY = Hyperparameters.DEFAULT_ID;

    /** Each one learns from every outcome, and may keep 30 MB for that. */
    private static final int MAX_MODELS = 20;

    /** @param responseWindowSeconds after which an unanswered impression is a failure */
    public record LearningConfig(
            @Default("86400") @Min(1) @Max(90 * 86_400) int responseWindowSeconds) {}

    public AlgorithmModel {
        // Jackson gives a null node for an absent JsonNode.
        positiveValue = positiveValue == null || positiveValue.isNull() ? null : positiveValue;
        autoLearn = requireNonNullElse(autoLearn, modelType.canLearn() && targetField == null);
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
        return with(newStatus, lastTrainedAt, encryptedToken);
    }

    public AlgorithmModel trainedAt(@Nullable Instant moment) {
        return with(registryStatus, moment, encryptedToken);
    }

    public AlgorithmModel withToken(@Nullable String encrypted) {
        return with(registryStatus, lastTrainedAt, encrypted);
    }

    /** Empty unless it is an {@code external_endpoint}. */
    public Optional<ModelEndpoint> endpoint() {
        return ModelConfig.of(this) instanceof ModelConfig.Remote remote
                ? Optional.of(remote.endpoint(encryptedToken))
                : Optional.empty();
    }

    /** Empty unless it is imported. Throws a 400 for a config that does not fit its file. */
    public Optional<OnnxBinding> binding() {
        return file != null && ModelConfig.of(this) instanceof ModelConfig.Onnx onnx
                ? Optional.of(onnx.bind(file))
                : Optional.empty();
    }

    /** The features of an imported model. */
    @Override
    public Stream<FieldPath> fieldsRead() {
        return binding().stream().flatMap(binding -> binding.features().fields());
    }

    /** Throws a 400 for a model whose training happens elsewhere. */
    public void requireTrainedHere() {
        if (modelType.isExternal()) {
            throw ApiException.badRequest(
                    "A model of the type %s is trained outside Nextbest, so it has nothing to train, reset, save or roll back."
                            .formatted(Text.lower(modelType)));
        }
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
    public boolean goesToTopic() {
        return modelType != ModelType.EXTERNAL_ENDPOINT;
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
        if (modelType == ModelType.ONNX_IMPORTED && file == null) {
            throw ApiException.badRequest(
                    "A model of the type onnx_imported needs a file. Send it to POST /models/import.");
        }
        checkSettingsApply();
        ModelConfig.of(this).validate();
        MetricSet.requireKnown(fieldsRead(), edit.catalog());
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
        boolean readsPredictors = modelType.canLearn() && !modelType.isBandit();
        if (!readsPredictors && !(predictors.isEmpty() && excludedPredictors.isEmpty() && targetField == null)) {
            throw ApiException.badRequest(
                    "A model of the type %s takes no predictors, excludedPredictors or targetField."
                            .formatted(Text.lower(modelType)));
        }
        if (modelType == ModelType.SCORECARD && Boolean.TRUE.equals(autoLearn)) {
            throw ApiException.badRequest("autoLearn must be false: a scorecard's points are set by hand.");
        }
        if (modelType.isExternal() && Boolean.TRUE.equals(autoLearn)) {
            throw ApiException.badRequest("autoLearn must be false: this model is trained outside Nextbest.");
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

    private AlgorithmModel with(RegistryStatus newStatus, @Nullable Instant trainedAt, @Nullable String token) {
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
                trainedAt,
                file,
                token);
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
