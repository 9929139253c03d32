package dev.nextbest.decisioning.catalog.model;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.diagnostics.Insight;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.learner.Hyperparameters;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.Predictors;
import dev.nextbest.decisioning.ml.learner.TrainedModel;
import dev.nextbest.decisioning.ml.onnx.OnnxBinding;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import dev.nextbest.decisioning.ml.scoring.Scorecard;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.WeightsScorer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model's settings, compiled. */
public final class ModelPlan {
    private final @Nullable String id;
    private final AlgorithmModel model;
    private final ModelConfig config;
    private final Hyperparameters hyperparameters;
    private final TrainedModel blank;
    private final @Nullable Scorecard scorecard;
    private final @Nullable OnnxBinding binding;
    private final @Nullable ModelEndpoint endpoint;
    private final long createdAt;

    private final Map<String, ModelPlan> byGoal = new ConcurrentHashMap<>();

    private ModelPlan(ModelPlan parent, String goalId) {
        this.id = parent.id;
        this.model = parent.model;
        this.createdAt = 0;
        this.config = ModelConfig.forUplift(parent.config);
        this.scorecard = null;
        this.binding = null;
        this.endpoint = null;
        this.hyperparameters = parent.hyperparameters.forGoal(goalId);
        this.blank = hyperparameters.blank();
    }

    private ModelPlan(@Nullable String id, AlgorithmModel model, long createdAt) {
        this.id = id;
        this.model = model;
        this.createdAt = createdAt;
        this.config = ModelConfig.of(model);
        this.scorecard = config instanceof ModelConfig.Points points ? points.compile() : null;
        this.binding = model.binding().orElse(null);
        this.endpoint = model.endpoint().orElse(null);
        this.hyperparameters = new Hyperparameters(
                (id == null || isDefault()) ? AlgorithmModel.DEFAULT_KEY : id,
                model.modelType(),
                config.prior(),
                new Predictors(
                        model.predictors(),
                        Stream.concat(model.excludedPredictors().stream(), Stream.ofNullable(model.targetField()))
                                .toList()),
                model.learningConfig().responseWindowSeconds() * 1000L,
                Boolean.TRUE.equals(model.autoLearn()),
                null);
        this.blank = hyperparameters.blank();
    }

    public static ModelPlan of(Entity<AlgorithmModel> entity) {
        return new ModelPlan(entity.id(), entity.spec(), entity.createdAt().toEpochMilli());
    }

    /** The default model before it is stored. */
    public static ModelPlan standard() {
        return new ModelPlan(null, AlgorithmModel.standard(), 0);
    }

    /** Its model of uplift towards a goal, which has the same settings and learns by itself. */
    public ModelPlan forGoal(String goalId) {
        return byGoal.computeIfAbsent(goalId, goal -> new ModelPlan(this, goal));
    }

    /** Null for the default model until it is stored. */
    public @Nullable String id() {
        return id;
    }

    /** Under which its learning is kept; for the default model, the same before and after it is stored. */
    public String stateId() {
        return hyperparameters.id();
    }

    public AlgorithmModel model() {
        return model;
    }

    /** By its key while it has no id. */
    public Insight.Involved involved() {
        return new Insight.Involved("algorithmModel", requireNonNullElse(id, model.key()), model.name());
    }

    public Hyperparameters hyperparameters() {
        return hyperparameters;
    }

    public Optional<Scorecard> scorecard() {
        return Optional.ofNullable(scorecard);
    }

    public boolean isExternal() {
        return hyperparameters.type().isExternal();
    }

    /** Whether it predicts for decisions that it does not serve. That sends an endpoint customers' data, so it must be asked for. */
    public boolean isShadowed() {
        return endpoint == null
                || model.registryStatus() == RegistryStatus.SHADOW
                || model.registryStatus() == RegistryStatus.CHALLENGER;
    }

    public Optional<OnnxBinding> binding() {
        return Optional.ofNullable(binding);
    }

    public Optional<ModelEndpoint> endpoint() {
        return Optional.ofNullable(endpoint);
    }

    public TrainedModel blank() {
        return blank;
    }

    public Learner newLearner() {
        return Learner.blank(hyperparameters, isDefault() ? 0 : createdAt);
    }

    public Scorer scorer(ModelWeights weights, CustomerFeatures features) {
        return scorecard == null
                ? new WeightsScorer(
                        weights, hyperparameters.goalId() == null ? features : features.withOverallHistory())
                : scorecard;
    }

    public Exploration exploration(LabelCounts evidence) {
        return config.exploring(evidence);
    }

    boolean isDefault() {
        return model.key().equals(AlgorithmModel.DEFAULT_KEY);
    }
}
