package dev.nextbest.decisioning.feedback;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.contact.Contact;
import dev.nextbest.decisioning.contact.LedgerTable;
import dev.nextbest.decisioning.contact.UsageTable;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.experiment.Enrolments;
import dev.nextbest.decisioning.recommend.DecisionStore;
import dev.nextbest.decisioning.snapshot.Snapshots;
import dev.nextbest.decisioning.training.Lessons;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Takes in reported outcomes: joins them to their decisions for the models, and enters them into experiments and the ledger. */
@Component
class FeedbackFeed extends EventHandler<OutcomeRecorded> {
    private final CatalogStore store;
    private final Snapshots snapshots;
    private final DecisionStore decisions;
    private final Responses responses;
    private final DataRows rows;
    private final Lessons lessons;
    private final Enrolments enrolments;
    private final LedgerTable ledger;
    private final UsageTable usage;
    private final ErasedCustomers erased;
    private final Clock clock;

    FeedbackFeed(
            CatalogStore store,
            Snapshots snapshots,
            DecisionStore decisions,
            Responses responses,
            DataRows rows,
            Lessons lessons,
            Enrolments enrolments,
            LedgerTable ledger,
            UsageTable usage,
            ErasedCustomers erased,
            Clock clock) {
        super("decisioning-outcomes", Topic.OUTCOMES, OutcomeRecorded.class);
        this.erased = erased;
        this.store = store;
        this.snapshots = snapshots;
        this.decisions = decisions;
        this.responses = responses;
        this.rows = rows;
        this.lessons = lessons;
        this.enrolments = enrolments;
        this.ledger = ledger;
        this.usage = usage;
        this.clock = clock;
    }

    /** The rows that recommend writes too come last, so that it waits for them as briefly as can be. */
    @Override
    public Mono<Void> handle(List<Event<OutcomeRecorded>> events) {
        return erased.leaveOut(events, OutcomeRecorded::customerId)
                .flatMapIterable(kept -> kept.stream()
                        .collect(Collectors.groupingBy(Event::tenantId))
                        .entrySet())
                .concatMap(tenant -> store.fresh(tenant.getKey())
                        .flatMapMany(catalog -> snapshots
                                .of(catalog)
                                .flatMapMany(
                                        snapshot -> handle(tenant.getKey(), catalog, snapshot, tenant.getValue()))))
                .collectList()
                .flatMap(contacts -> ledger.append(contacts).then(usage.add(contacts)))
                .then();
    }

    private Flux<Contact> handle(
            UUID tenantId, Catalog catalog, Snapshot snapshot, List<Event<OutcomeRecorded>> events) {
        return signals(tenantId, events)
                .delayUntil(signals -> signals.isEmpty() ? Mono.empty() : learn(tenantId, snapshot, signals))
                .map(signals -> signals.stream()
                        .filter(Signal::repeatsRecordedImpression)
                        .map(Signal::id)
                        .collect(Collectors.toSet()))
                .flatMapIterable(repeats -> events.stream()
                        .filter(event -> !repeats.contains(event.eventId()))
                        .map(event -> Contact.reported(tenantId, event.data(), catalog, snapshot.zone()))
                        .toList());
    }

    /** With their decisions, in the order in which they happened. */
    private Mono<List<Signal>> signals(UUID tenantId, List<Event<OutcomeRecorded>> events) {
        List<Signal> signals = events.stream()
                .flatMap(event -> Signal.of(event).stream())
                .sorted(Comparator.comparing(Signal::happenedAt).thenComparing(Signal::verdict))
                .toList();
        return decisions
                .answeredBy(tenantId, signals.stream().map(Signal::wanted).toList())
                .map(found -> IntStream.range(0, signals.size())
                        .mapToObj(i -> signals.get(i).answering(found.get(i)))
                        .toList());
    }

    private Mono<Void> learn(UUID tenantId, Snapshot snapshot, List<Signal> signals) {
        List<String> orphaned = signals.stream()
                .filter(signal -> signal.decision() == null)
                .map(signal -> signal.outcome().customerId())
                .toList();
        return responses
                .continuedBy(tenantId, signals)
                .zipWhen(stored ->
                        rows.profiles(tenantId, orphaned.isEmpty() ? List.of() : snapshot.profileSchemaIds(), orphaned))
                .publishOn(Schedulers.boundedElastic())
                .flatMap(state -> {
                    Join join = new Join(snapshot, state.getT1(), state.getT2(), Timestamps.now(clock));
                    signals.forEach(join::add);
                    return responses
                            .add(tenantId, join.begun())
                            .then(responses.replace(tenantId, join.changed()))
                            .then(lessons.add(tenantId, join.lessons()));
                })
                .then(enrolments.credit(
                        tenantId,
                        snapshot.experiments().counting(),
                        signals.stream().map(Signal::outcome).toList()));
    }
}
