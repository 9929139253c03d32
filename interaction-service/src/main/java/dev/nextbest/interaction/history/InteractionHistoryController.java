package dev.nextbest.interaction.history;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.interaction.outcometype.OutcomeType;
import dev.nextbest.interaction.replica.CatalogReplica;
import dev.nextbest.interaction.replica.KnownEntity;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Interaction history")
class InteractionHistoryController {
    /**
     * @param anonymousId for a visitor, whose row has an empty customerId
     * @param outcomeTypeKey null for a recommendation
     * @param recommendationId another name for the row's interactionId
     */
    record HistoryRow(
            @JsonUnwrapped Interaction interaction,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String anonymousId,

            @Nullable String outcomeTypeKey,
            @Nullable String recommendationId,
            @Nullable Ref offer,
            @Nullable Ref creative) {}

    private final InteractionStore history;
    private final CatalogReplica catalog;

    InteractionHistoryController(InteractionStore history, CatalogReplica catalog) {
        this.history = history;
        this.catalog = catalog;
    }

    @GetMapping("/api/v1/interaction-history")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "List recommendations and outcomes, newest first",
            description = "`type` is an outcome type's key, or `recommendation`.")
    Mono<Page<HistoryRow>> list(
            Caller caller,
            @RequestParam(required = false) @Nullable String customerId,
            @RequestParam(required = false) @Nullable String anonymousId,
            @RequestParam(required = false) @Nullable String offerId,
            @RequestParam(required = false) @Nullable String creativeId,
            @RequestParam(required = false) @Nullable String type,
            TimeRange range,
            @RequestParam(defaultValue = "25") int limit,
            @RequestParam(required = false) @Nullable String cursor) {
        return history.page(
                        new HistoryFilter(
                                caller.tenantId(),
                                Visitor.wantedKey(customerId, anonymousId),
                                offerId,
                                creativeId,
                                type,
                                range),
                        Page.checkLimit(limit),
                        cursor)
                .zipWhen(
                        page -> names(caller.tenantId(), page.data()),
                        (page, refs) -> page.map(row -> view(row, refs)));
    }

    private Mono<Map<String, Ref>> names(UUID tenantId, List<Interaction> rows) {
        return Flux.concat(
                        catalog.refs(
                                tenantId,
                                KnownEntity.Kind.OFFER,
                                rows.stream().map(row -> row.shown().offerId())),
                        catalog.refs(
                                tenantId,
                                KnownEntity.Kind.CREATIVE,
                                rows.stream().map(row -> row.shown().creativeId())))
                .collect(HashMap::new, Map::putAll);
    }

    private static HistoryRow view(Interaction row, Map<String, Ref> refs) {
        String outcome = row.interactionType().equals(OutcomeType.RECOMMENDATION) ? null : row.interactionType();
        return new HistoryRow(
                row.of(Visitor.customerIdIn(row.customerId())),
                Visitor.anonymousIdIn(row.customerId()),
                outcome,
                row.interactionId(),
                refs.get(row.shown().offerId()),
                refs.get(row.shown().creativeId()));
    }
}
