package dev.nextbest.interaction.respond;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.text.Text;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.decision.DecisionConsumer;
import dev.nextbest.interaction.replica.CatalogReplica;
import dev.nextbest.interaction.replica.KnownEntity;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Works out which offer an outcome is about, from its creative, its recommendation and rank, or its offer id. */
@Component
class OutcomeOfferResolver {
    private final CatalogReplica catalog;
    private final DecisionConsumer decisions;

    OutcomeOfferResolver(CatalogReplica catalog, DecisionConsumer decisions) {
        this.catalog = catalog;
        this.decisions = decisions;
    }

    /** What the request says itself takes precedence over what follows from the creative or the decision. */
    Mono<Interaction.Shown> resolve(UUID tenantId, RespondRequest request) {
        Mono<Interaction.Shown> resolved = inferred(tenantId, request).map(inferred -> overlay(inferred, request));
        if (request.channelId() == null && request.placementId() == null) {
            return resolved;
        }
        return resolved.flatMap(shown -> require(tenantId, KnownEntity.Kind.CHANNEL, request.channelId())
                        .map(channel -> placed(shown, channel.id(), shown.placementId()))
                        .defaultIfEmpty(shown))
                .flatMap(shown -> require(tenantId, KnownEntity.Kind.PLACEMENT, request.placementId())
                        .map(placement -> placed(shown, shown.channelId(), placement.id()))
                        .defaultIfEmpty(shown));
    }

    private static Interaction.Shown placed(
            Interaction.Shown shown, @Nullable String channelId, @Nullable String placementId) {
        return new Interaction.Shown(shown.offerId(), shown.creativeId(), channelId, placementId, shown.rank());
    }

    private Mono<Interaction.Shown> inferred(UUID tenantId, RespondRequest request) {
        if (request.creative().isPresent()) {
            return require(
                            tenantId,
                            KnownEntity.Kind.CREATIVE,
                            request.creative().get())
                    .map(creative -> new Interaction.Shown(
                            requireNonNull(creative.offerId()),
                            creative.id(),
                            creative.channelId(),
                            creative.placementId(),
                            null));
        }
        if (request.recommendation().isPresent() && request.rank() != null) {
            return fromDecision(tenantId, request.recommendation().get(), request);
        }
        return require(tenantId, KnownEntity.Kind.OFFER, request.offerId())
                .map(offer -> new Interaction.Shown(offer.id(), null, null, null, null))
                .switchIfEmpty(Mono.error(
                        () -> ApiException.badRequest("Give creativeId, or recommendationId with rank, or offerId.")));
    }

    private Mono<Interaction.Shown> fromDecision(UUID tenantId, String recommendationId, RespondRequest request) {
        return Mono.justOrEmpty(Ids.parse(recommendationId))
                .flatMap(id -> decisions.offeredAt(tenantId, id, requireNonNull(request.rank())))
                .switchIfEmpty(Mono.error(() ->
                        ApiException.notFound("There is no recommendation with the id %s. A dry run is not recorded."
                                .formatted(Text.quote(recommendationId)))))
                .flatMap(offered -> decisions
                        .isFor(tenantId, UUID.fromString(recommendationId), offered.customerId(), request.customerKey())
                        .flatMap(
                                own -> own ? Mono.just(offered.shown()) : Mono.error(otherCustomer(offered, request))));
    }

    private static ApiException otherCustomer(DecisionConsumer.Offered offered, RespondRequest request) {
        return ApiException.badRequest("%s is not the customer that this recommendation was made for.%s"
                .formatted(
                        request.anonymousId() == null ? "customerId" : "anonymousId",
                        Visitor.isKey(offered.customerId()) && request.anonymousId() == null
                                ? " It was made for a visitor: send their anonymousId, or merge them first."
                                : ""));
    }

    private static Interaction.Shown overlay(Interaction.Shown inferred, RespondRequest request) {
        if (request.offerId() != null && !request.offerId().equals(inferred.offerId())) {
            throw ApiException.badRequest(
                    "offerId %s is not the offer of this creative or rank. Leave it out, or correct it."
                            .formatted(Text.quote(request.offerId())));
        }
        return new Interaction.Shown(
                inferred.offerId(),
                inferred.creativeId(),
                inferred.channelId(),
                inferred.placementId(),
                request.rank());
    }

    /** Empty when there is no id to look up. */
    private Mono<KnownEntity> require(UUID tenantId, KnownEntity.Kind kind, @Nullable String id) {
        return id == null
                ? Mono.empty()
                : catalog.find(tenantId, kind, id)
                        .switchIfEmpty(Mono.error(() -> ApiException.notFound(
                                "There is no %s with the id %s.".formatted(Text.lower(kind), Text.quote(id)))));
    }
}
