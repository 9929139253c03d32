package dev.nextbest.decisioning.model;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.tool.Insight;
import dev.nextbest.decisioning.fit.Weights;
import dev.nextbest.decisioning.learning.Evidence;
import dev.nextbest.decisioning.learning.Knowledge;
import dev.nextbest.decisioning.learning.Learner;
import dev.nextbest.decisioning.learning.Predictors;
import dev.nextbest.decisioning.learning.Recipe;
import dev.nextbest.decisioning.scoring.Assessor;
import dev.nextbest.decisioning.scoring.Exploration;
import dev.nextbest.decisioning.scoring.Scorecard;
import dev.nextbest.decisioning.scoring.WeightsAssessor;
import dev.nextbest.decisioning.trait.Traits;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model's settings, compiled. */
public final class ModelPlan {
    private final @Nullable String id;
    private final AlgorithmModel model;
    private final ModelConfig config;
    private final Recipe recipe;
    private final Knowledge blank;
    private final @Nullable Scorecard scorecard;
    private final long createdAt;

    private ModelPlan(@Nullable String id, AlgorithmModel model, long createdAt) {
        this.id = id;
        this.model = model;
        this.createdAt = createdAt;
        this.config = ModelConfig.of(model);
        this.scorecard = config instanceof ModelConfig.Points points ? points.compile() : null;
        this.recipe = new Recipe(
                (id == null || isDefault()) ? AlgorithmModel.DEFAULT_KEY : id,
                model.modelType(),
                config.prior(),
                new Predictors(
                        model.predictors(),
                        Stream.concat(model.excludedPredictors().stream(), Stream.ofNullable(model.targetField()))
                                .toList()),
                model.learningConfig().responseWindowSeconds() * 1000L,
                Boolean.TRUE.equals(model.autoLearn()));
        this.blank = recipe.blank();
    }

    public static ModelPlan of(Entity<AlgorithmModel> entity) {
        return new ModelPlan(entity.id(), entity.spec(), entity.createdAt().toEpochMilli());
    }

    /** The default model before it is stored. */
    public static ModelPlan standard() {
        return new ModelPlan(null, AlgorithmModel.standard(), 0);
    }

    /** Null for the default model until it is stored. */
    public @Nullable String id() {
        return id;
    }

    /** Under which its learning is kept; for the default model, the same before and after it is stored. */
    public String stateId() {
        return recipe.id();
    }

    public AlgorithmModel model() {
        return model;
    }

    /** By its key while it has no id. */
    public Insight.Involved involved() {
        return new Insight.Involved("algorithmModel", requireNonNullElse(id, model.key()), model.name());
    }

    public Recipe recipe() {
        return recipe;
    }

    public Optional<Scorecard> scorecard() {
        return Optional.ofNullable(scorecard);
    }

    public Knowledge blank() {
        return blank;
    }

    public Learner newLearner() {
        return Learner.blank(recipe, isDefault() ? 0 : createdAt);
    }

    public Assessor assessor(Weights weights, Traits traits) {
        return scorecard == null ? new WeightsAssessor(weights, traits) : scorecard;
    }

    public Exploration exploration(Evidence evidence) {
        return config.exploring(evidence);
    }

    boolean isDefault() {
        return model.key().equals(AlgorithmModel.DEFAULT_KEY);
    }
}
