package dev.nextbest.decisioning.admin.model;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.serving.feedback.TrainingSetReader;
import dev.nextbest.decisioning.state.snapshot.HeavyWorkLimiter;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Offers")
class CreativeResultsController {
    private static final int MAX_TRIALS = 100_000;

    private final CatalogStore store;
    private final TrainingSetReader trainingSets;
    private final HeavyWorkLimiter heavy;

    CreativeResultsController(CatalogStore store, TrainingSetReader trainingSets, HeavyWorkLimiter heavy) {
        this.store = store;
        this.trainingSets = trainingSets;
        this.heavy = heavy;
    }

    @GetMapping("/api/v1/offers/{id}/creative-results")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "Compare an offer's creatives, and its A/B variants",
            description = "On the period's newest 100,000 trials. The intervals hold however often one looks.")
    Mono<CreativeResults> creativeResults(Caller caller, @PathVariable String id, TimeRange range) {
        return store.fresh(caller.tenantId()).flatMap(catalog -> {
            Entity<Offer> offer = catalog.require(Offer.class, id, false);
            CreativeComparison comparison = new CreativeComparison(
                    offer, catalog.children(offer.id(), Creative.class).toList());
            return heavy.run(trainingSets
                    .about(caller.tenantId(), offer.id(), range, MAX_TRIALS)
                    .doOnNext(comparison::add)
                    .then(Mono.fromSupplier(comparison::results)));
        });
    }
}
