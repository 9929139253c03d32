package dev.nextbest.decisioning.admin.visitor;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Customers")
class MergeController {
    record MergeRequest(
            @Size(min = 1, max = Customer.MAX_ID_LENGTH) String anonymousId) {}

    /** @param mergedAt of the first request, if this one repeats it */
    record Merge(String customerId, String anonymousId, Instant mergedAt) {}

    private final VisitorMerger merger;
    private final CatalogStore store;

    MergeController(VisitorMerger merger, CatalogStore store) {
        this.merger = merger;
        this.store = store;
    }

    @PostMapping("/api/v1/customers/{id}/merge")
    @Requires(value = Access.EDITOR, scopes = Scope.RUNTIME)
    @Operation(
            summary = "Make a visitor's contacts, outcomes, events and opt-outs a customer's",
            description =
                    "Repeating it changes nothing. A visitor who is merged into another customer is a 409. What comes under the `anonymousId` later is not the customer's.")
    Mono<Merge> merge(Caller caller, @PathVariable("id") String given, @RequestBody MergeRequest request) {
        String id = Customer.idOf(given);
        String visitorKey = Visitor.keyOf(request.anonymousId());
        return merger.merge(caller, visitorKey, id)
                .filterWhen(merge -> store.cached(caller.tenantId())
                        .map(catalog -> IdSpellings.in(catalog).of(id).contains(merge.customerId())))
                .map(merge -> new Merge(id, requireNonNull(Visitor.anonymousIdIn(visitorKey)), merge.mergedAt()))
                .switchIfEmpty(
                        Mono.error(
                                () -> ApiException.conflict(
                                        "This visitor is merged into another customer, as happens on a shared computer. Nothing was joined. Give the visitor a new anonymousId at sign-out.")));
    }
}
