package dev.nextbest.interaction.respond;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.common.web.Draft;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import dev.nextbest.interaction.history.decision.DecisionConsumer;
import dev.nextbest.interaction.outcometype.OutcomeType;
import dev.nextbest.interaction.replica.CatalogReplica;
import dev.nextbest.interaction.replica.DecisioningClient;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Clock;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/**
 * Answers {@code POST /respond} for a browser key. All that is recorded about the offer comes from the decision, and each kind of outcome
 * counts once for a rank of it, whatever key the browser sends.
 */
@Hidden
@RestController
class BrowserRespondController {
    private static final Set<String> OUTCOMES = Set.of(OutcomeType.IMPRESSION, "click", "dismiss");

    private final OutcomeRecorder outcomes;
    private final InteractionStore history;
    private final DecisionConsumer decisions;
    private final DecisioningClient decisioning;
    private final CatalogReplica catalog;
    private final Clock clock;

    BrowserRespondController(
            OutcomeRecorder outcomes,
            InteractionStore history,
            DecisionConsumer decisions,
            DecisioningClient decisioning,
            CatalogReplica catalog,
            Clock clock) {
        this.outcomes = outcomes;
        this.history = history;
        this.decisions = decisions;
        this.decisioning = decisioning;
        this.catalog = catalog;
        this.clock = clock;
    }

    @PostMapping(BrowserRequests.PATH + "respond")
    @Requires(value = Access.EDITOR, scopes = Scope.BROWSER)
    Mono<ResponseEntity<RespondController.RespondReply>> post(Caller caller, @RequestBody Draft<RespondRequest> body) {
        BrowserRequests.refuseFields(body.fields(), "attributes", "conversionValue", "direction");
        RespondRequest request = Binder.bindInput(body.fields(), RespondRequest.class);
        String customerKey = BrowserRequests.customerKey(caller, request.customerId(), request.anonymousId());
        if (!OUTCOMES.contains(request.outcomeKey())) {
            throw ApiException.forbidden(
                    "A browser key may report only impression, click and dismiss. Other outcomes come from your own server.");
        }
        return ownDecision(caller.tenantId(), request, customerKey).flatMap(decision -> {
            DecisionMade.Offered offered = offeredIn(decision, request);
            return catalog.channelType(caller.tenantId(), offered.channelId())
                    .filter(BrowserRequests::mayUseChannel)
                    .switchIfEmpty(Mono.error(BrowserRequests::otherChannel))
                    .flatMap(allowed -> record(
                            caller, vouchedFor(body.fields(), request, customerKey, decision), decision, offered));
        });
    }

    /** One that does not exist is refused like someone else's. */
    private Mono<DecisionMade> ownDecision(UUID tenantId, RespondRequest request, String customerKey) {
        return Mono.justOrEmpty(request.recommendation().flatMap(Ids::parse))
                .flatMap(id -> decisioning.decision(tenantId, id))
                .filterWhen(decision ->
                        decisions.isFor(tenantId, decision.recommendationId(), decision.customerId(), customerKey))
                .switchIfEmpty(
                        Mono.error(
                                () -> ApiException.forbidden(
                                        "A browser key may report only on its own decisions. Send the recommendationId of one that was made for this visitor or customer, and the rank.")));
    }

    private static DecisionMade.Offered offeredIn(DecisionMade decision, RespondRequest request) {
        if (request.rank() == null && request.creative().isEmpty()) {
            throw ApiException.badRequest("rank is required.");
        }
        return decision.offers().stream()
                .filter(offered -> agrees(request.rank(), offered.rank())
                        && agrees(request.creative().orElse(null), offered.creativeId())
                        && agrees(request.offerId(), offered.offerId())
                        && agrees(request.channelId(), offered.channelId())
                        && agrees(request.placementId(), offered.placementId()))
                .findFirst()
                .orElseThrow(() -> ApiException.forbidden("The decision has no offer with this rank and these ids."));
    }

    private static boolean agrees(@Nullable Object claimed, @Nullable Object decided) {
        return claimed == null || claimed.equals(decided);
    }

    /** An earlier time would let an impression claim a purchase that came before its decision, or slip under a cap. */
    private RespondRequest vouchedFor(
            ObjectNode fields, RespondRequest request, String customerKey, DecisionMade decision) {
        Instant now = Timestamps.now(clock);
        Instant claimed = requireNonNullElse(request.timestamp(), now);
        Instant at = claimed.isAfter(now) ? now : Collections.max(List.of(claimed, decision.decidedAt()));
        return Binder.bindInput(
                fields.put("customerId", Visitor.isKey(customerKey) ? null : customerKey)
                        .put("anonymousId", Visitor.anonymousIdIn(customerKey))
                        .put("timestamp", Timestamps.format(at)),
                RespondRequest.class);
    }

    private Mono<ResponseEntity<RespondController.RespondReply>> record(
            Caller caller, RespondRequest request, DecisionMade decision, DecisionMade.Offered offered) {
        if (offered.impression() && request.outcomeKey().equals(OutcomeType.IMPRESSION)) {
            return Mono.just(RespondController.reply(
                    HttpStatus.OK,
                    RespondController.Receipt.ALREADY_RECORDED,
                    Interaction.impressionOf(caller.tenantId(), decision, offered)
                            .of(request.customerKey())));
        }
        String key = "browser:%s:%d:%s".formatted(decision.recommendationId(), offered.rank(), request.outcomeKey());
        return outcomes.check(caller, request, key, Interaction.Shown.of(offered))
                .filterWhen(outcome -> outcomes.record(caller, List.of(outcome)).map(added -> !added.isEmpty()))
                .map(outcome ->
                        RespondController.reply(HttpStatus.CREATED, RespondController.Receipt.RECORDED, outcome))
                // The first report may be a customer's by now, whose id a bare visitor must not learn.
                .switchIfEmpty(Mono.defer(() -> history.byIdempotencyKey(caller.tenantId(), key))
                        .map(first -> RespondController.reply(
                                HttpStatus.OK,
                                RespondController.Receipt.ALREADY_RECORDED,
                                first.of(request.customerKey()))));
    }
}
