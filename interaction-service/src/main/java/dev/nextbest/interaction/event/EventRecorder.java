package dev.nextbest.interaction.event;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nextbest.common.IdBlock;
import dev.nextbest.common.Ids;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.KeyedBatcher;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.goal.GoalChecks;
import dev.nextbest.interaction.goal.GoalEvent;
import dev.nextbest.interaction.goal.GoalSet;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Stores each event once, together with the goals that it reaches and its message to decisioning. A tenant's concurrent requests share a commit. */
@Component
public class EventRecorder {
    private record Report(Caller caller, List<CheckedEvent> events) {}

    private final CatalogStore store;
    private final CalendarStore calendars;
    private final JdbcTransactions jdbc;
    private final Clock clock;
    private final Counter accepted;
    private final Counter duplicates;
    private final KeyedBatcher<UUID, Report, Integer> commits =
            new KeyedBatcher<>(GroupCommit.Pace.THRIFTY, this::write);

    /** By the identity of a catalog, which is replaced by each edit. */
    private final LoadingCache<Catalog, GoalSet> goals =
            Caffeine.newBuilder().weakKeys().build(GoalSet::new);

    EventRecorder(
            CatalogStore store, CalendarStore calendars, JdbcTransactions jdbc, Clock clock, MeterRegistry meters) {
        this.store = store;
        this.calendars = calendars;
        this.jdbc = jdbc;
        this.clock = clock;
        this.accepted = meters.counter("nextbest.events", "result", "accepted");
        this.duplicates = meters.counter("nextbest.events", "result", "duplicate");
    }

    /** Completes after the commit, with the number of the events that were not duplicates. */
    public Mono<Integer> record(Caller caller, List<CheckedEvent> events) {
        return events.isEmpty()
                ? Mono.just(0)
                : commits.submit(caller.tenantId(), new Report(caller, events)).doOnNext(added -> {
                    accepted.increment(added);
                    duplicates.increment(events.size() - added);
                });
    }

    /** The catalog is read afresh, so that a goal counts from the moment when it was saved, on whichever replica. */
    private Mono<List<Integer>> write(UUID tenantId, List<Report> reports) {
        return store.fresh(tenantId)
                .zipWith(calendars.recent(tenantId))
                .flatMap(known -> jdbc.transact(transaction -> write(
                        transaction,
                        tenantId,
                        reports,
                        goals.get(known.getT1()),
                        known.getT2().zone())));
    }

    private List<Integer> write(
            JdbcTransaction transaction, UUID tenantId, List<Report> reports, GoalSet goalSet, ZoneId zone) {
        List<List<EventStore.NewEvent>> all = prepare(transaction, tenantId, reports);
        Set<UUID> newIds = transaction.run(EventStore.addingNew(
                tenantId, all.stream().flatMap(List::stream).toList()));
        List<List<EventStore.NewEvent>> byReport = all.stream()
                .map(events -> events.stream()
                        .filter(one -> newIds.contains(one.event().id()))
                        .toList())
                .toList();
        List<EventStore.NewEvent> added =
                byReport.stream().flatMap(List::stream).toList();
        transaction.runLast(GoalChecks.adding(
                tenantId,
                added.stream()
                        .flatMap(one -> goalEvent(one, goalSet, zone).stream())
                        .toList()));
        transaction.runLast(Outbox.appending(messages(tenantId, reports, byReport)));
        transaction.runLast(EventTypes.counting(
                tenantId, added.stream().map(EventStore.NewEvent::event).toList()));
        return byReport.stream().map(List::size).toList();
    }

    private List<List<EventStore.NewEvent>> prepare(JdbcTransaction transaction, UUID tenantId, List<Report> reports) {
        long revision = EventRevision.hold(transaction, tenantId);
        VisitorMerges.Owners owners = VisitorMerges.holdOwners(
                transaction,
                reports.stream()
                        .flatMap(report -> report.events().stream())
                        .map(event -> new Customer(tenantId, event.customerKey())));
        IdBlock ids = new IdBlock(Timestamps.now(clock));
        return reports.stream()
                .map(report -> report.events().stream()
                        .map(checked -> new EventStore.NewEvent(
                                new CustomerEvent(
                                        ids.next(),
                                        owners.of(tenantId, checked.customerKey(), checked.receivedAt()),
                                        checked.request().eventType(),
                                        checked.request().properties(),
                                        checked.fromBrowser(),
                                        checked.timestamp(),
                                        checked.receivedAt(),
                                        revision),
                                checked))
                        .toList())
                .toList();
    }

    private static Optional<GoalEvent> goalEvent(EventStore.NewEvent added, GoalSet goalSet, ZoneId zone) {
        CustomerEvent event = added.event();
        return Optional.of(goalSet.reachedBy(event, zone))
                .filter(matches -> !matches.isEmpty())
                .map(matches -> new GoalEvent(
                        event.id(),
                        event.customerKey(),
                        event.timestamp(),
                        event.receivedAt(),
                        requireNonNullElse(added.checked().once(), "event:" + event.id()),
                        null,
                        matches));
    }

    /** One audit entry for each caller says how many it sent. It names neither customers nor types, which a browser makes up. */
    private List<Message> messages(UUID tenantId, List<Report> reports, List<List<EventStore.NewEvent>> added) {
        List<Message> messages = new ArrayList<>();
        Map<String, Caller> callers = new HashMap<>();
        Map<Caller, Integer> counts = new LinkedHashMap<>();
        for (int i = 0; i < reports.size(); i++) {
            Caller caller = reports.get(i).caller();
            for (EventStore.NewEvent one : added.get(i)) {
                messages.add(one.event().toMessage(tenantId).in(caller.traceparent()));
                counts.merge(callers.computeIfAbsent(caller.identity().actorId(), actor -> caller), 1, Integer::sum);
            }
        }
        counts.forEach((caller, count) -> messages.add(AuditEvent.of(
                        caller,
                        AuditEvent.Category.DATA,
                        "track",
                        new AuditEvent.Subject("event_batch", Ids.next().toString(), null, null))
                .withMetadata(Json.object().put("count", count))
                .toMessage(Timestamps.now(clock))));
        return messages;
    }
}
