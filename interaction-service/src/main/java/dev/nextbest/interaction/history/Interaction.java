package dev.nextbest.interaction.history;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.Ids;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.interaction.outcometype.Classification;
import dev.nextbest.interaction.outcometype.OutcomeType;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * One row of the history: an offer that was recommended, or an outcome of one.
 *
 * @param customerId a customer's id, or a visitor's key
 * @param interactionId the recommendation that it belongs to, if that is known
 * @param interactionType an outcome type's key, or "recommendation"
 * @param contact whether it says that the customer was shown the offer
 * @param timestamp when it happened
 * @param receivedAt when Nextbest heard of it
 */
@StoredFormat("outcome-event")
public record Interaction(
        UUID id,
        UUID tenantId,
        String customerId,
        String interactionType,
        @Nullable Classification classification,
        boolean contact,
        boolean conversion,
        Direction direction,
        @Nullable String interactionId,
        @JsonUnwrapped Shown shown,
        @Nullable BigDecimal conversionValue,
        @Nullable BigDecimal responseTime,
        ObjectNode context,
        ObjectNode outcomeDetails,
        ObjectNode attributes,
        @Nullable String idempotencyKey,
        Instant timestamp,
        Instant receivedAt) {

    /** Anything earlier is taken for a mistake, such as epoch seconds read as milliseconds. */
    public static final Instant EARLIEST = Instant.parse("1990-01-01T00:00:00Z");

    public static final long MAX_VALUE = 999_999_999_999_999L;

    /** Who acted: the tenant, or the customer. */
    public enum Direction {
        OUTBOUND,
        INBOUND
    }

    /** The offer, and how and where it was presented. */
    public record Shown(
            String offerId,
            @Nullable String creativeId,
            @Nullable String channelId,
            @Nullable String placementId,
            @Nullable Integer rank) {
        public static Shown of(DecisionMade.Offered offered) {
            return new Shown(
                    offered.offerId(),
                    offered.creativeId(),
                    offered.channelId(),
                    offered.placementId(),
                    offered.rank());
        }
    }

    public boolean reverses() {
        return OutcomeRecorded.isReversal(conversionValue);
    }

    public Interaction of(String otherCustomer) {
        return new Interaction(
                id,
                tenantId,
                otherCustomer,
                interactionType,
                classification,
                contact,
                conversion,
                direction,
                interactionId,
                shown,
                conversionValue,
                responseTime,
                context,
                outcomeDetails,
                attributes,
                idempotencyKey,
                timestamp,
                receivedAt);
    }

    /** The one that recommend recorded itself. */
    public static Interaction impressionOf(UUID tenantId, DecisionMade decision, DecisionMade.Offered offered) {
        return of(tenantId, decision, offered, OutcomeType.IMPRESSION, Classification.NEUTRAL);
    }

    public static UUID idOf(UUID recommendationId, String type, int rank) {
        return Ids.derivedFrom(recommendationId.toString(), type, String.valueOf(rank));
    }

    /** The rows of a decision. Their ids are derived, so that they are the same before and after they are stored. */
    public static List<Interaction> of(UUID tenantId, DecisionMade decision) {
        List<Interaction> rows = new ArrayList<>();
        for (DecisionMade.Offered offered : decision.offers()) {
            rows.add(of(tenantId, decision, offered, OutcomeType.RECOMMENDATION, null));
            if (offered.impression()) {
                rows.add(impressionOf(tenantId, decision, offered));
            }
        }
        return rows;
    }

    private static Interaction of(
            UUID tenantId,
            DecisionMade decision,
            DecisionMade.Offered offered,
            String type,
            @Nullable Classification classification) {
        String recommendationId = decision.recommendationId().toString();
        return new Interaction(
                idOf(decision.recommendationId(), type, offered.rank()),
                tenantId,
                decision.customerId(),
                type,
                classification,
                type.equals(OutcomeType.IMPRESSION),
                false,
                Direction.OUTBOUND,
                recommendationId,
                Shown.of(offered),
                null,
                null,
                decision.context(),
                Json.object(),
                Json.object(),
                null,
                decision.decidedAt(),
                decision.decidedAt());
    }
}
