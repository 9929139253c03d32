package dev.nextbest.interaction.event;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Intake;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.IdempotencyKey;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.intake.DeadLetterStore;
import dev.nextbest.interaction.intake.IntakeRecord;
import dev.nextbest.interaction.intake.LetterReplayer;
import dev.nextbest.interaction.replica.KnownTenants;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Takes events from Kafka through the same checks, and the same idempotency keys, as {@code POST /events}. */
@Component
class EventIntake implements Intake, LetterReplayer {
    private static final Pattern TOPICS = Topic.EVENTS_IN.withTenantTopics();

    /** @param place the same for each delivery of the record, and for its dead letter */
    private record Arrival(IntakeRecord record, UUID place, Instant at) {}

    private record Parsed(int index, EventRequest request, Arrival arrival) {}

    private final EventRecorder recorder;
    private final CalendarStore calendars;
    private final DeadLetterStore deadLetters;
    private final ErasedCustomers erased;
    private final KnownTenants tenants;
    private final Clock clock;

    EventIntake(
            EventRecorder recorder,
            CalendarStore calendars,
            DeadLetterStore deadLetters,
            ErasedCustomers erased,
            KnownTenants tenants,
            Clock clock) {
        this.recorder = recorder;
        this.calendars = calendars;
        this.deadLetters = deadLetters;
        this.erased = erased;
        this.tenants = tenants;
        this.clock = clock;
    }

    @Override
    public String name() {
        return "interaction-event-intake";
    }

    @Override
    public Topic topic() {
        return Topic.EVENTS_IN;
    }

    @Override
    public Pattern topics() {
        return TOPICS;
    }

    @Override
    public Topic deadLetters() {
        return Topic.EVENTS_DEAD;
    }

    @Override
    public Mono<List<Refused>> handle(List<Received> received) {
        String requestId = Ids.next().toString();
        return Mono.fromSupplier(() -> received.stream().map(this::arrival).toList())
                .subscribeOn(Schedulers.boundedElastic())
                .flatMap(arrivals -> take(
                                arrivals,
                                tenantId -> new Caller(
                                        Identity.service("kafka-intake").inTenant(tenantId), requestId))
                        .delayUntil(refused -> Flux.fromIterable(refused)
                                .concatMap(one -> deadLetters.keep(
                                        received.get(one.index()),
                                        arrivals.get(one.index()).record(),
                                        one.reason()))));
    }

    @Override
    public boolean replays(String topic) {
        return TOPICS.matcher(topic).matches();
    }

    @Override
    public Mono<List<Refused>> replay(Caller caller, List<DeadLetterStore.DeadLetter> letters) {
        return take(
                letters.stream()
                        .map(letter -> new Arrival(
                                letter.toRecord(),
                                letter.id(),
                                letter.receivedAt().truncatedTo(ChronoUnit.MILLIS)))
                        .toList(),
                tenantId -> LetterReplayer.ownTenantOnly(caller, tenantId));
    }

    /** An event arrives when Kafka takes it, so a consumer that is behind changes neither its time nor its side of a merge. */
    private Arrival arrival(Received received) {
        IntakeRecord plain = IntakeRecord.of(received);
        IntakeRecord record = CloudEvents.ofBinary(received.headers(), "ce_", UnaryOperator.identity(), plain.bytes())
                .map(event -> new IntakeRecord(
                        plain.topic(), plain.keyHeader(), ByteBuffer.wrap(Json.MAPPER.writeValueAsBytes(event))))
                .orElse(plain);
        Instant now = Timestamps.now(clock);
        boolean plausible = received.timestamp().isAfter(Interaction.EARLIEST)
                && received.timestamp().isBefore(now);
        return new Arrival(record, DeadLetterStore.idOf(received), plausible ? received.timestamp() : now);
    }

    /** Records all that pass, and returns the others. An outage is neither: it fails the batch. */
    private Mono<List<Refused>> take(List<Arrival> arrivals, Function<UUID, Caller> callerFor) {
        Queue<Refused> refused = new ConcurrentLinkedQueue<>();
        return erased.since(arrivals.stream().map(Arrival::at))
                .publishOn(Schedulers.boundedElastic())
                .flatMapMany(erasures -> Flux.fromIterable(
                                parse(arrivals, callerFor, refused).entrySet())
                        .flatMap(tenant ->
                                record(callerFor.apply(tenant.getKey()), tenant.getValue(), erasures, refused)))
                .then(Mono.fromSupplier(() -> refused.stream()
                        .sorted(Comparator.comparingInt(Refused::index))
                        .toList()));
    }

    private static Map<UUID, List<Parsed>> parse(
            List<Arrival> arrivals, Function<UUID, Caller> callerFor, Queue<Refused> refused) {
        Map<UUID, List<Parsed>> byTenant = new HashMap<>();
        for (int i = 0; i < arrivals.size(); i++) {
            IntakeRecord record = arrivals.get(i).record();
            try {
                IntakeRecord.Parsed parsed = record.parse();
                EventRequest request = EventRequest.of(parsed.body())
                        .withKeyUnlessGiven(IdempotencyKey.fromHeader(record.keyHeader()));
                byTenant.computeIfAbsent(callerFor.apply(parsed.tenantId()).tenantId(), tenant -> new ArrayList<>())
                        .add(new Parsed(i, request, arrivals.get(i)));
            } catch (RuntimeException failure) {
                refused.add(refusal(i, IntakeRecord.asRefusal(failure)));
            }
        }
        return byTenant;
    }

    private Mono<Integer> record(
            Caller caller, List<Parsed> events, ErasedCustomers.Erasures erasures, Queue<Refused> refused) {
        UUID tenantId = caller.tenantId();
        return tenants.exists(tenantId)
                .zipWith(calendars.recent(tenantId))
                .publishOn(Schedulers.boundedElastic())
                .flatMap(known -> {
                    List<CheckedEvent> checked = new ArrayList<>();
                    for (Parsed event : events) {
                        try {
                            if (!known.getT1()) {
                                throw KnownTenants.unknown(tenantId);
                            }
                            checked.add(CheckedEvent.of(
                                            caller,
                                            event.request(),
                                            event.arrival().at(),
                                            clock.instant(),
                                            known.getT2())
                                    .onceAt(event.arrival().place()));
                        } catch (ApiException refusal) {
                            refused.add(refusal(event.index(), refusal));
                        }
                    }
                    checked.removeIf(event -> erasures.cover(tenantId, event.customerKey(), event.receivedAt()));
                    return recorder.record(caller, checked);
                });
    }

    private static Refused refusal(int index, ApiException refusal) {
        return new Refused(index, Text.storable(refusal.getMessage()));
    }
}
