package dev.nextbest.decisioning.state.contacthistory;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import dev.nextbest.decisioning.core.contacthistory.Target;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.UUID;

/**
 * A new entry for the contact history.
 *
 * @param used what it adds to its offer's usage on {@code day}, by the tenant's calendar
 */
public record ContactHistoryEntry(
        UUID tenantId, String customerId, InteractionAggregate aggregate, LocalDate day, OfferUsage.Amounts used) {
    /** A reported outcome counts at the time when it happened. */
    public static ContactHistoryEntry reported(UUID tenantId, OutcomeRecorded outcome, Catalog catalog, ZoneId zone) {
        long cost = outcome.conversion()
                ? catalog.find(Offer.class, outcome.offerId())
                        .map(offer -> offer.spec().budget().costOf(outcome.conversionValue()))
                        .orElse(0L)
                : 0;
        boolean undoes = outcome.reverses() && outcome.classification().equals("positive");
        return new ContactHistoryEntry(
                tenantId,
                outcome.customerId(),
                new InteractionAggregate(
                        undoes ? InteractionAggregate.reversalOf(outcome.interactionType()) : outcome.interactionType(),
                        undoes ? "neutral" : outcome.classification(),
                        outcome.contact(),
                        Target.of(outcome.offerId()).shownAs(outcome.creativeId(), outcome.channelId(), null),
                        1,
                        outcome.conversionValue() == null
                                ? null
                                : InteractionAggregate.Values.of(outcome.conversionValue()),
                        outcome.timestamp()),
                LocalDate.ofInstant(outcome.timestamp(), zone),
                new OfferUsage.Amounts(outcome.contact() ? 1 : 0, outcome.conversion() ? 1 : 0, cost));
    }
}
