package dev.nextbest.decisioning.admin.model;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.serving.recommend.FeatureReader;
import dev.nextbest.decisioning.state.model.EndpointClient;
import dev.nextbest.decisioning.state.model.EndpointRequest;
import dev.nextbest.decisioning.state.model.ExternalModels;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Gets an imported model's or an endpoint's view of one customer, outside a decision. */
@Component
class ExternalCustomerScores {
    /**
     * @param customerId empty if no customer is named
     * @param offerId an offer that is asked about even if it is not active
     */
    record Question(
            String customerId,
            Facts customer,
            @Nullable String channelId,
            @Nullable String offerId) {}

    private final ExternalModels models;
    private final FeatureReader features;

    ExternalCustomerScores(ExternalModels models, FeatureReader features) {
        this.models = models;
        this.features = features;
    }

    /** A model that cannot score is a 409 with the reason. */
    <T> Mono<T> read(
            UUID tenantId,
            ModelPlan plan,
            CatalogSnapshot snapshot,
            Question question,
            Function<CustomerScores, T> read) {
        List<OfferPlan> offers = snapshot.offers().stream()
                .filter(offer -> offer.stopped() == null || offer.id().equals(question.offerId()))
                .toList();
        if (offers.isEmpty() && plan.endpoint().isPresent()) {
            throw ApiException.conflict("An endpoint scores offers, and there is no active one. Create one first.");
        }
        Supplier<EndpointRequest> request =
                () -> EndpointRequest.of(question.customerId(), question.customer(), offers.stream());
        return models.scorer(tenantId, plan, EndpointClient.Purpose.BATCH, request)
                .zipWith(
                        features.metricsOf(tenantId, snapshot, question.customerId()),
                        (scorer, metrics) ->
                                new CustomerScores(scorer, question.customer(), question.channelId(), metrics))
                .publishOn(Schedulers.boundedElastic())
                .map(read)
                .onErrorMap(
                        ScoringFailure.class,
                        failure -> ApiException.conflict("The model could not score. " + failure.getMessage()));
    }
}
