package dev.nextbest.interaction.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.interaction.event.EventStore;
import dev.nextbest.interaction.event.StoredEvent;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import dev.nextbest.interaction.replica.CatalogReplica;
import dev.nextbest.interaction.replica.DecisioningClient;
import dev.nextbest.interaction.replica.KnownEntity;
import io.swagger.v3.oas.annotations.Hidden;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

@Hidden
@RestController
class JourneyToolController {

    /**
     * @param totalInteractions also those beyond the limit
     * @param timeline newest first
     * @param events what the customer did, newest first, up to the same limit
     * @param experiments as decisioning lists them
     */
    record Journey(
            String customerId,
            long totalInteractions,
            List<Step> timeline,
            List<StoredEvent> events,
            JsonNode experiments) {}

    record Step(
            Instant timestamp,
            String type,
            @JsonUnwrapped Interaction.Shown shown,
            @Nullable String offerName,
            @Nullable String recommendationId,
            @Nullable BigDecimal conversionValue) {

        static Step of(Interaction row, @Nullable Ref offer) {
            return new Step(
                    row.timestamp(),
                    row.interactionType(),
                    row.shown(),
                    offer == null ? null : offer.name(),
                    row.interactionId(),
                    row.conversionValue());
        }
    }

    private final EventStore events;
    private final InteractionStore history;
    private final CatalogReplica catalog;
    private final DecisioningClient decisioning;

    JourneyToolController(
            EventStore events, InteractionStore history, CatalogReplica catalog, DecisioningClient decisioning) {
        this.events = events;
        this.history = history;
        this.catalog = catalog;
        this.decisioning = decisioning;
    }

    @PostMapping(ToolInput.PATH + "traceCustomerJourney")
    @Requires(Access.VIEWER)
    Mono<Journey> trace(Caller caller, @RequestBody ToolInput.JourneyInput input) {
        String customerId = input.customerId();
        return history.newest(caller.tenantId(), customerId, input.limit())
                .flatMap(page -> catalog.refs(
                                caller.tenantId(),
                                KnownEntity.Kind.OFFER,
                                page.data().stream().map(row -> row.shown().offerId()))
                        .flatMap(offers -> events.newest(
                                        new Customer(caller.tenantId(), Customer.plainId(customerId)), input.limit())
                                .zipWith(
                                        decisioning.enrolments(caller, customerId),
                                        (newest, experiments) -> new Journey(
                                                customerId,
                                                page.pagination().total(),
                                                page.data().stream()
                                                        .map(row -> Step.of(
                                                                row,
                                                                offers.get(row.shown()
                                                                        .offerId())))
                                                        .toList(),
                                                newest,
                                                experiments))));
    }
}
