package dev.nextbest.interaction.respond;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.web.IdempotencyKey;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import dev.nextbest.interaction.outcometype.Classification;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Respond")
class RespondController {
    enum Receipt {
        RECORDED,
        ALREADY_RECORDED
    }

    /**
     * @param recommendationId the same as {@code interactionId}
     * @param customerId empty for a visitor, who has an {@code anonymousId}
     */
    record RespondReply(
            UUID id,
            @Nullable String interactionId,
            @Nullable String recommendationId,
            String customerId,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String anonymousId,

            @JsonUnwrapped Interaction.Shown shown,
            String outcomeType,
            @Nullable Classification classification,
            Receipt status,
            Instant timestamp) {}

    private final OutcomeRecorder outcomes;
    private final InteractionStore history;

    RespondController(OutcomeRecorder outcomes, InteractionStore history) {
        this.outcomes = outcomes;
        this.history = history;
    }

    @PostMapping("/api/v1/respond")
    @Requires(value = Access.EDITOR, scopes = Scope.RUNTIME)
    @Operation(
            summary = "Report an outcome",
            description =
                    "Needs `outcome`, an idempotency key, and either `creativeId` or `recommendationId` with `rank`.")
    @ApiResponse(responseCode = "201", description = "Recorded", useReturnTypeSchema = true)
    @ApiResponse(
            responseCode = "200",
            description = "The key was used before; this is the original record",
            useReturnTypeSchema = true)
    Mono<ResponseEntity<RespondReply>> post(
            Caller caller,
            @RequestHeader(name = IdempotencyKey.HEADER, required = false) @Nullable String keyHeader,
            @RequestBody RespondRequest request) {
        String key = request.requireComplete(keyHeader);
        return outcomes.checkUnlessRecorded(caller, request, key)
                .filterWhen(outcome -> outcomes.record(caller, List.of(outcome)).map(added -> !added.isEmpty()))
                .map(outcome -> reply(HttpStatus.CREATED, Receipt.RECORDED, outcome))
                .switchIfEmpty(Mono.defer(() -> history.byIdempotencyKey(caller.tenantId(), key))
                        .map(outcome -> reply(HttpStatus.OK, Receipt.ALREADY_RECORDED, outcome)));
    }

    static ResponseEntity<RespondReply> reply(HttpStatus status, Receipt receipt, Interaction outcome) {
        return ResponseEntity.status(status)
                .body(new RespondReply(
                        outcome.id(),
                        outcome.interactionId(),
                        outcome.interactionId(),
                        Visitor.customerIdIn(outcome.customerId()),
                        Visitor.anonymousIdIn(outcome.customerId()),
                        outcome.shown(),
                        outcome.interactionType(),
                        outcome.classification(),
                        receipt,
                        outcome.timestamp()));
    }
}
