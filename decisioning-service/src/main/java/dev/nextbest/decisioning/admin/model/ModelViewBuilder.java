package dev.nextbest.decisioning.admin.model;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.state.model.ExternalFailures;
import dev.nextbest.decisioning.training.ModelStateStore;
import java.util.List;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Adds to models what they have learned. */
@Component
class ModelViewBuilder {
    private final ExternalFailures failures;
    private final ModelStateStore states;

    ModelViewBuilder(ExternalFailures failures, ModelStateStore states) {
        this.failures = failures;
        this.states = states;
    }

    Mono<ModelView> of(Entity<AlgorithmModel> model) {
        return complete(ModelView.of(model));
    }

    Mono<ModelView> complete(ModelView bare) {
        return state(bare.model())
                .map(bare::with)
                .doOnNext(view -> failures.warningAbout(view.model().id()).ifPresent(view.warnings()::add));
    }

    Mono<ModelStateStore.State> state(Entity<AlgorithmModel> model) {
        String id = ModelPlan.of(model).stateId();
        return states.of(model.tenantId(), List.of(id))
                .map(found -> found.getOrDefault(id, ModelStateStore.State.BLANK));
    }
}
