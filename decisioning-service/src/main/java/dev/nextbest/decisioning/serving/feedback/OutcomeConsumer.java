package dev.nextbest.decisioning.serving.feedback;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.UnreadableEntities;
import dev.nextbest.decisioning.serving.recommend.DecisionStore;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryEntry;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import dev.nextbest.decisioning.state.contacthistory.OfferUsageStore;
import dev.nextbest.decisioning.state.experiment.EnrolmentStore;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.TrainingQueue;
import java.time.Clock;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Takes in reported outcomes: joins them to their decisions for the models, and enters them into experiments and the contact history. */
@Component
class OutcomeConsumer extends EventHandler<OutcomeRecorded> {
    /** What one tenant's outcomes add to the tables that recommend writes too. */
    private record SharedWrites(
            UUID tenantId,
            List<ContactHistoryEntry> contacts,
            List<ExperimentSplit> splits,
            List<OutcomeRecorded> answers) {}

    private final DatabaseClient database;
    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final DecisionStore decisions;
    private final LabeledOfferStore responses;

    private final TrainingQueue trainingQueue;
    private final EnrolmentStore enrolments;
    private final ContactHistoryStore contactHistory;
    private final OfferUsageStore usage;
    private final ErasedCustomers erased;
    private final Clock clock;

    OutcomeConsumer(
            DatabaseClient database,
            CatalogStore store,
            SnapshotCache snapshots,
            DecisionStore decisions,
            LabeledOfferStore responses,
            TrainingQueue trainingQueue,
            EnrolmentStore enrolments,
            ContactHistoryStore contactHistory,
            OfferUsageStore usage,
            ErasedCustomers erased,
            Clock clock) {
        super("decisioning-outcomes", Topic.OUTCOMES, OutcomeRecorded.class);
        this.database = database;
        this.erased = erased;
        this.store = store;
        this.snapshots = snapshots;
        this.decisions = decisions;
        this.responses = responses;

        this.trainingQueue = trainingQueue;
        this.enrolments = enrolments;
        this.contactHistory = contactHistory;
        this.usage = usage;
        this.clock = clock;
    }

    /**
     * The rows that recommend writes too come last, so that it waits for them as briefly as can be, and in the order that
     * {@link AdvisoryLock} lays down.
     */
    @Override
    public Mono<Void> handle(List<Event<OutcomeRecorded>> events) {
        return erased.leaveOut(events, OutcomeRecorded::customerId)
                .flatMap(kept -> VisitorMerges.holdOwners(
                                database,
                                kept.stream()
                                        .map(event -> new Customer(
                                                event.tenantId(), event.data().customerId())))
                        .flatMapMany(owners -> Flux.fromIterable(kept.stream()
                                        .collect(Collectors.groupingBy(
                                                Event::tenantId, TreeMap::new, Collectors.toList()))
                                        .entrySet())
                                .concatMap(tenant -> store.fresh(tenant.getKey())
                                        .flatMap(
                                                catalog -> learn(tenant.getKey(), catalog, tenant.getValue(), owners))))
                        .collectList())
                .flatMap(this::write);
    }

    private Mono<Void> write(List<SharedWrites> tenants) {
        List<ContactHistoryEntry> contacts =
                tenants.stream().flatMap(tenant -> tenant.contacts().stream()).toList();
        return contactHistory
                .append(contacts)
                .thenMany(Flux.fromIterable(tenants))
                .concatMap(tenant -> enrolments.credit(tenant.tenantId(), tenant.splits(), tenant.answers()))
                .then(usage.add(contacts))
                .then();
    }

    private Mono<SharedWrites> learn(
            UUID tenantId, Catalog catalog, List<Event<OutcomeRecorded>> reported, VisitorMerges.Owners owners) {
        List<Event<OutcomeRecorded>> events = reported.stream()
                .map(event -> event.with(event.data()
                        .of(owners.of(
                                tenantId,
                                event.data().customerId(),
                                event.data().receivedAt()))))
                .toList();
        UnreadableEntities.requireNoneThatCountsOutcomes(catalog);
        Catalog readable = UnreadableEntities.setAside(catalog);
        return snapshots
                .ofStored(catalog)
                .flatMap(snapshot -> labeledOutcomes(tenantId, events).flatMap(labeledOutcomes -> {
                    List<ContactHistoryEntry> contacts = withoutRepeats(events, labeledOutcomes)
                            .map(outcome -> ContactHistoryEntry.reported(tenantId, outcome, readable, snapshot.zone()))
                            .toList();
                    return (labeledOutcomes.isEmpty()
                                    ? Mono.empty()
                                    : learn(tenantId, snapshot, labeledOutcomes, contacts))
                            .thenReturn(new SharedWrites(
                                    tenantId,
                                    contacts,
                                    snapshot.experiments().counting(),
                                    byAssignedCustomer(reported, labeledOutcomes)));
                }));
    }

    /** A visitor is assigned to an arm by their own id. What comes of their decisions stays with that arm after a merge. */
    private static List<OutcomeRecorded> byAssignedCustomer(
            List<Event<OutcomeRecorded>> events, List<LabeledOutcome> labeledOutcomes) {
        Map<UUID, String> decidedFor = new HashMap<>();
        for (LabeledOutcome labeled : labeledOutcomes) {
            if (labeled.decision() != null) {
                decidedFor.put(labeled.id(), labeled.decision().reply().customerKey());
            }
        }
        return events.stream()
                .map(event -> event.data()
                        .of(decidedFor.getOrDefault(
                                event.eventId(), event.data().customerId())))
                .toList();
    }

    private static Stream<OutcomeRecorded> withoutRepeats(
            List<Event<OutcomeRecorded>> events, List<LabeledOutcome> labeledOutcomes) {
        Set<UUID> repeats = labeledOutcomes.stream()
                .filter(LabeledOutcome::repeatsRecordedImpression)
                .map(LabeledOutcome::id)
                .collect(Collectors.toSet());
        return events.stream()
                .filter(event -> !repeats.contains(event.eventId()))
                .map(Event::data);
    }

    /** With their decisions, in the order in which they happened. */
    private Mono<List<LabeledOutcome>> labeledOutcomes(UUID tenantId, List<Event<OutcomeRecorded>> events) {
        List<LabeledOutcome> labeledOutcomes = events.stream()
                .flatMap(event -> LabeledOutcome.of(event).stream())
                .sorted(Comparator.comparing(LabeledOutcome::happenedAt).thenComparing(LabeledOutcome::label))
                .toList();
        return decisions
                .answeredBy(
                        tenantId,
                        labeledOutcomes.stream().map(LabeledOutcome::wanted).toList())
                .map(found -> IntStream.range(0, labeledOutcomes.size())
                        .mapToObj(i -> labeledOutcomes.get(i).answering(found.get(i)))
                        .toList());
    }

    private Mono<Void> learn(
            UUID tenantId,
            CatalogSnapshot snapshot,
            List<LabeledOutcome> labeledOutcomes,
            List<ContactHistoryEntry> contacts) {
        List<LabeledOutcome> orphans = labeledOutcomes.stream()
                .filter(labeled -> labeled.decision() == null)
                .toList();
        return responses
                .continuedBy(tenantId, labeledOutcomes)
                .zipWhen(stored -> OrphanFeatures.read(database, tenantId, snapshot, orphans, contacts))
                .publishOn(Schedulers.boundedElastic())
                .flatMap(state -> {
                    OutcomeJoin join = new OutcomeJoin(snapshot, state.getT1(), state.getT2(), Timestamps.now(clock));
                    labeledOutcomes.forEach(join::add);
                    return responses
                            .add(tenantId, join.begun())
                            .then(responses.replace(tenantId, join.changed()))
                            .then(trainingQueue.add(tenantId, join.examples()));
                });
    }
}
