package dev.nextbest.decisioning.contact;

import dev.nextbest.common.Ids;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.event.Topic;
import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.ledger.Usage;
import dev.nextbest.decisioning.offer.Offer;
import dev.nextbest.decisioning.settings.TenantSettings;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Enters reported outcomes into the ledger, at the time when they happened. */
@Component
class OutcomeFeed extends EventHandler<OutcomeRecorded> {
    private final CatalogStore store;
    private final LedgerTable ledger;

    OutcomeFeed(CatalogStore store, LedgerTable ledger) {
        super("decisioning-ledger", Topic.OUTCOMES, OutcomeRecorded.class);
        this.store = store;
        this.ledger = ledger;
    }

    @Override
    public Mono<Void> handle(List<Event<OutcomeRecorded>> events) {
        Map<UUID, List<OutcomeRecorded>> byTenant = events.stream()
                .collect(Collectors.groupingBy(Event::tenantId, Collectors.mapping(Event::data, Collectors.toList())));
        return Flux.fromIterable(byTenant.entrySet())
                .concatMap(tenant -> entries(tenant.getKey(), tenant.getValue()))
                .collectList()
                .flatMap(ledger::append);
    }

    /** A reported impression that names a decision whose impression recommend recorded is that same contact. */
    private Flux<Contact> entries(UUID tenantId, List<OutcomeRecorded> outcomes) {
        List<UUID> decisionIds = outcomes.stream()
                .filter(OutcomeRecorded::contact)
                .flatMap(outcome -> Optional.ofNullable(outcome.interactionId()).flatMap(Ids::parse).stream())
                .toList();
        return store.fresh(tenantId).flatMapMany(catalog -> {
            ZoneId zone = TenantSettings.in(catalog).zone();
            return ledger.recordedImpressions(tenantId, decisionIds)
                    .flatMapIterable(recorded -> outcomes.stream()
                            .filter(outcome -> !outcome.contact()
                                    || !recorded.contains(outcome.interactionId() + "/" + outcome.offerId()))
                            .map(outcome -> entry(tenantId, outcome, catalog, zone))
                            .toList());
        });
    }

    private static Contact entry(UUID tenantId, OutcomeRecorded outcome, Catalog catalog, ZoneId zone) {
        Target target = new Target(outcome.offerId(), null, null, outcome.creativeId(), outcome.channelId(), null);
        long cost = catalog.find(Offer.class, outcome.offerId())
                .map(offer -> offer.spec().budget().costOf(outcome.conversionValue()))
                .orElse(0L);
        return new Contact(
                tenantId,
                outcome.customerId(),
                new Tally(
                        outcome.interactionType(),
                        outcome.classification(),
                        outcome.contact(),
                        target,
                        1,
                        outcome.conversionValue() == null ? null : Tally.Values.of(outcome.conversionValue()),
                        outcome.timestamp()),
                null,
                LocalDate.ofInstant(outcome.timestamp(), zone),
                new Usage.Amounts(
                        outcome.contact() ? 1 : 0, outcome.conversion() ? 1 : 0, outcome.conversion() ? cost : 0));
    }
}
