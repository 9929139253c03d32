package dev.nextbest.interaction.history;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.web.Csv;
import dev.nextbest.common.web.TimeRange;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Interaction history")
class HistoryExportController {
    private static final List<Csv.Column<Interaction>> COLUMNS = List.of(
            new Csv.Column<>("id", Interaction::id),
            new Csv.Column<>("timestamp", Interaction::timestamp),
            new Csv.Column<>("customerId", row -> Visitor.customerIdIn(row.customerId())),
            new Csv.Column<>("interactionType", Interaction::interactionType),
            new Csv.Column<>("classification", Interaction::classification),
            new Csv.Column<>("direction", Interaction::direction),
            new Csv.Column<>("interactionId", Interaction::interactionId),
            new Csv.Column<>("offerId", row -> row.shown().offerId()),
            new Csv.Column<>("creativeId", row -> row.shown().creativeId()),
            new Csv.Column<>("channelId", row -> row.shown().channelId()),
            new Csv.Column<>("placementId", row -> row.shown().placementId()),
            new Csv.Column<>("rank", row -> row.shown().rank()),
            new Csv.Column<>("conversionValue", Interaction::conversionValue),
            new Csv.Column<>("responseTime", Interaction::responseTime),
            new Csv.Column<>("context", Interaction::context),
            new Csv.Column<>("outcomeDetails", Interaction::outcomeDetails),
            new Csv.Column<>("attributes", Interaction::attributes),
            new Csv.Column<>("idempotencyKey", Interaction::idempotencyKey),
            new Csv.Column<>("receivedAt", Interaction::receivedAt),
            new Csv.Column<>("anonymousId", row -> Visitor.anonymousIdIn(row.customerId())));

    private final InteractionStore history;

    HistoryExportController(InteractionStore history) {
        this.history = history;
    }

    @GetMapping("/api/v1/interaction-history/export")
    @Requires(Access.VIEWER)
    @Operation(summary = "Download the history as CSV, newest first")
    @ApiResponse(responseCode = "200", description = "OK", content = @Content(mediaType = Csv.MEDIA_TYPE))
    Mono<ResponseEntity<Flux<byte[]>>> get(
            Caller caller,
            @RequestParam(required = false) @Nullable String customerId,
            @RequestParam(required = false) @Nullable String anonymousId,
            @RequestParam(required = false) @Nullable String offerId,
            @RequestParam(required = false) @Nullable String creativeId,
            @RequestParam(required = false) @Nullable String type,
            TimeRange range) {
        HistoryFilter filter = new HistoryFilter(
                caller.tenantId(), Visitor.wantedKey(customerId, anonymousId), offerId, creativeId, type, range);
        return Mono.just(Csv.download("history", COLUMNS, history.pages(filter)));
    }
}
