package dev.nextbest.decisioning.modelling;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.decisioning.model.AlgorithmModel;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.training.ModelStates;
import java.util.List;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Adds to models what they have learned. */
@Component
class ModelViews {
    private final ModelStates states;

    ModelViews(ModelStates states) {
        this.states = states;
    }

    Mono<ModelView> of(Entity<AlgorithmModel> model) {
        return state(model).map(state -> ModelView.of(model, state));
    }

    Mono<ModelStates.State> state(Entity<AlgorithmModel> model) {
        String id = ModelPlan.of(model).stateId();
        return states.of(model.tenantId(), List.of(id)).map(found -> found.getOrDefault(id, ModelStates.State.BLANK));
    }
}
