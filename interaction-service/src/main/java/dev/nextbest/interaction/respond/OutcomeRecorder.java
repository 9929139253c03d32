package dev.nextbest.interaction.respond;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.IdBlock;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.KeyedBatcher;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.calendar.TenantCalendar;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import dev.nextbest.interaction.history.ReportedTime;
import dev.nextbest.interaction.outcometype.OutcomeType;
import dev.nextbest.interaction.outcometype.OutcomeTypeStore;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Checks reported outcomes and records each one once. */
@Component
public class OutcomeRecorder {

    private static final int MAX_DETAIL_BYTES = 64 * 1024;

    /** How long outcomes go on taking their ids from the same block. */
    private static final Duration BLOCK_LIFETIME = Duration.ofMillis(100);

    /** The outcomes of one request. */
    private record Report(Caller caller, List<Interaction> outcomes) {}

    private final OutcomeTypeStore types;
    private final OutcomeOfferResolver resolver;
    private final InteractionStore history;
    private final CalendarStore calendars;
    private final JdbcTransactions jdbc;
    private final Clock clock;
    private final KeyedBatcher<UUID, Report, Set<UUID>> commits =
            new KeyedBatcher<>(GroupCommit.Pace.THRIFTY, (tenantId, reports) -> write(reports));
    private IdBlock ids = new IdBlock(Instant.EPOCH);

    OutcomeRecorder(
            OutcomeTypeStore types,
            OutcomeOfferResolver resolver,
            InteractionStore history,
            CalendarStore calendars,
            JdbcTransactions jdbc,
            Clock clock) {
        this.types = types;
        this.resolver = resolver;
        this.history = history;
        this.calendars = calendars;
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** The row that the request would become, or the reason why not. The offer is found first, which proves that the tenant exists. */
    private Mono<Interaction> check(Caller caller, RespondRequest request, String idempotencyKey) {
        return Mono.fromSupplier(request::customerKey)
                .map(customer -> request.outcomeKey())
                .flatMap(outcomeKey -> resolver.resolve(caller.tenantId(), request))
                .flatMap(shown -> check(caller, request, idempotencyKey, shown));
    }

    /** For an outcome whose offer is known. */
    Mono<Interaction> check(Caller caller, RespondRequest request, String idempotencyKey, Interaction.Shown shown) {
        return Mono.zip(types.requireActive(caller, request.outcomeKey()), calendars.recent(caller.tenantId()))
                .map(known -> toRow(caller.tenantId(), request, idempotencyKey, known.getT1(), shown, known.getT2()));
    }

    /** As {@link #check}, but empty for a retry, which stays a success even if, say, its outcome type was deleted since. */
    Mono<Interaction> checkUnlessRecorded(Caller caller, RespondRequest request, String idempotencyKey) {
        return check(caller, request, idempotencyKey)
                .onErrorResume(
                        ApiException.class,
                        refusal -> history.byIdempotencyKey(caller.tenantId(), idempotencyKey)
                                .switchIfEmpty(Mono.error(refusal))
                                .then(Mono.empty()));
    }

    /** Completes after the commit, with the ids of the outcomes that were not duplicates. */
    Mono<Set<UUID>> record(Caller caller, List<Interaction> outcomes) {
        return commits.submit(caller.tenantId(), new Report(caller, outcomes));
    }

    private Interaction toRow(
            UUID tenantId,
            RespondRequest request,
            String key,
            OutcomeType type,
            Interaction.Shown shown,
            TenantCalendar calendar) {
        Instant now = Timestamps.now(clock);
        ReportedTime.check(
                requireNonNullElse(request.timestamp(), now),
                now,
                calendar.keptFrom(now),
                () -> "retentionDays of " + calendar.retentionDays());
        checkSizes(request);
        boolean showing = type.category() == OutcomeType.Category.IMPRESSION;
        return new Interaction(
                nextId(now),
                tenantId,
                request.customerKey(),
                type.key(),
                type.classification(),
                type.contact(),
                OutcomeRecorded.isConversion(
                                type.key(), Text.lower(type.classification()), request.conversionValue() != null)
                        && !OutcomeRecorded.isReversal(request.conversionValue()),
                requireNonNullElse(
                        request.direction(), showing ? Interaction.Direction.OUTBOUND : Interaction.Direction.INBOUND),
                request.recommendation().orElse(null),
                shown,
                request.conversionValue(),
                request.responseTime(),
                request.fullContext(),
                request.outcomeDetails(),
                request.attributes(),
                key,
                requireNonNullElse(request.timestamp(), now),
                now);
    }

    private synchronized UUID nextId(Instant now) {
        // In either direction, since a clock can be set back.
        if (Duration.between(ids.at(), now).abs().compareTo(BLOCK_LIFETIME) > 0) {
            ids = new IdBlock(now);
        }
        return ids.next();
    }

    private static void checkSizes(RespondRequest request) {
        JsonInput.checkSize("context", request.context(), MAX_DETAIL_BYTES);
        JsonInput.checkSize("outcomeDetails", request.outcomeDetails(), MAX_DETAIL_BYTES);
        JsonInput.checkSize("attributes", request.attributes(), MAX_DETAIL_BYTES);
    }

    /** As {@link #record}, in the caller's own transaction. */
    public static Set<UUID> recordIn(JdbcTransaction transaction, Caller caller, List<Interaction> outcomes) {
        return write(transaction, List.of(new Report(caller, outcomes))).get(0);
    }

    private Mono<List<Set<UUID>>> write(List<Report> reports) {
        return jdbc.transact(transaction -> write(transaction, reports));
    }

    private static List<Set<UUID>> write(JdbcTransaction transaction, List<Report> reports) {
        Set<UUID> added = InteractionStore.appendNew(
                transaction,
                reports.stream().flatMap(report -> report.outcomes().stream()).toList());
        transaction.runLast(Outbox.appending(events(reports, added)));
        return reports.stream().map(report -> addedIds(report, added)).toList();
    }

    private static Set<UUID> addedIds(Report report, Set<UUID> added) {
        return report.outcomes().stream()
                .map(Interaction::id)
                .filter(added::contains)
                .collect(Collectors.toSet());
    }

    /** The requests of one caller that share a commit share an audit entry too, under the first one's id. */
    private static List<Message> events(List<Report> reports, Set<UUID> added) {
        List<Message> messages = new ArrayList<>();
        Map<Identity, Report> audited = new LinkedHashMap<>();
        for (Report report : reports) {
            for (Interaction outcome : report.outcomes()) {
                if (added.contains(outcome.id())) {
                    messages.add(Message.of(
                                    outcome.id(),
                                    Topic.OUTCOMES,
                                    "outcome.recorded",
                                    outcome.tenantId(),
                                    outcome.customerId(),
                                    outcome.receivedAt(),
                                    outcome)
                            .in(report.caller().traceparent()));
                    audited.computeIfAbsent(
                                    report.caller().identity().withCustomer(null),
                                    unused -> new Report(report.caller(), new ArrayList<>()))
                            .outcomes()
                            .add(outcome);
                }
            }
        }
        audited.values()
                .forEach(report ->
                        OutcomeAudit.of(report.caller(), report.outcomes()).forEach(messages::add));
        return messages;
    }
}
