package dev.nextbest.decisioning.state.model;

import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import java.util.UUID;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Gives the scorer of an imported model or an endpoint, for one customer. */
@Component
public class ExternalModels {
    private final OnnxSessions sessions;
    private final EndpointClient endpoints;

    ExternalModels(OnnxSessions sessions, EndpointClient endpoints) {
        this.sessions = sessions;
        this.endpoints = endpoints;
    }

    /**
     * It fails with a {@link ScoringFailure}, and so may the scorer. Subscribe to it outside any transaction.
     *
     * @param request is made only if an endpoint is called
     */
    public Mono<Scorer> scorer(
            UUID tenantId, ModelPlan plan, EndpointClient.Purpose purpose, Supplier<EndpointRequest> request) {
        return plan.endpoint().isPresent()
                ? endpoints.score(tenantId, plan, purpose, Mono.fromSupplier(request))
                : sessions.scorers(tenantId, plan).map(Supplier::get);
    }
}
