package dev.nextbest.decisioning.catalog.model;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A tenant's models, the default one always among them. */
public final class ModelSet {
    private final Map<String, ModelPlan> byKey = new LinkedHashMap<>();
    private final ModelPlan champion;
    private final List<ModelPlan> scorecards;
    private final boolean readsContext;
    private final List<ModelPlan> external;

    public ModelSet(Catalog catalog) {
        catalog.live(AlgorithmModel.class)
                .forEach(entity -> byKey.put(entity.spec().key(), ModelPlan.of(entity)));
        ModelPlan standard = byKey.computeIfAbsent(AlgorithmModel.DEFAULT_KEY, unused -> ModelPlan.standard());
        this.champion = all().stream()
                .filter(plan -> plan.model().registryStatus() == RegistryStatus.CHAMPION)
                .findFirst()
                .orElse(standard);
        this.readsContext = all().stream()
                .anyMatch(plan -> plan.hyperparameters().predictors().readsContext());
        this.external = all().stream()
                .filter(plan -> plan.isExternal() && !plan.model().status().stopped())
                .toList();
        this.scorecards =
                all().stream().filter(plan -> plan.scorecard().isPresent()).toList();
    }

    public Collection<ModelPlan> all() {
        return byKey.values();
    }

    /** Serves the flows that name no model. */
    public ModelPlan champion() {
        return champion;
    }

    public ModelPlan standard() {
        return requireNonNull(byKey.get(AlgorithmModel.DEFAULT_KEY));
    }

    /** Whether the request's context must be among the features, which all models share. */
    public boolean readsContext() {
        return readsContext;
    }

    public List<ModelPlan> scorecards() {
        return scorecards;
    }

    /** The imported models and the endpoints, unless they are paused or archived. */
    public List<ModelPlan> external() {
        return external;
    }

    public Optional<ModelPlan> withKey(String key) {
        return Optional.ofNullable(byKey.get(key));
    }

    public Optional<ModelPlan> withId(String id) {
        return all().stream().filter(plan -> id.equals(plan.id())).findFirst();
    }

    /** Throws a 404. */
    public ModelPlan require(String idOrKey) {
        return withId(idOrKey)
                .or(() -> withKey(idOrKey))
                .orElseThrow(() -> ApiException.notFound(
                        "There is no model with the id or key %s.".formatted(Text.quote(idOrKey))));
    }

    /** Throws a 400 for a key that no model has. */
    public static void requireKey(String field, String key, Catalog catalog) {
        if (!key.equals(AlgorithmModel.DEFAULT_KEY)
                && catalog.live(AlgorithmModel.class)
                        .noneMatch(model -> model.spec().key().equals(key))) {
            throw ApiException.badRequest("%s: there is no model with the key %s.".formatted(field, Text.quote(key)));
        }
    }
}
