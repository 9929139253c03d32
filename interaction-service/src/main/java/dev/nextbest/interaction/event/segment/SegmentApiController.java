package dev.nextbest.interaction.event.segment;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Intake;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.common.web.Draft;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.calendar.TenantCalendar;
import dev.nextbest.interaction.event.CheckedEvent;
import dev.nextbest.interaction.event.EventRecorder;
import dev.nextbest.interaction.intake.DeadLetterStore;
import dev.nextbest.interaction.intake.IntakeRecord;
import dev.nextbest.interaction.intake.LetterReplayer;
import io.swagger.v3.oas.annotations.Hidden;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;

/** Answers Segment's HTTP API, whose requests the gateway has authenticated by their write key. */
@Hidden
@RestController
class SegmentApiController implements LetterReplayer {
    /** Stands for the topic in a dead letter. */
    private static final String SOURCE = "segment";

    private static final int MAX_MESSAGES = 2500;

    record SegmentReceipt(boolean success, int accepted, int duplicates, List<MessageError> errors) {}

    record MessageError(int index, String error, @JsonIgnore ApiException refusal) {}

    /** What the messages of one request have come to so far. */
    private static final class Progress {
        final List<CheckedEvent> unstored = new ArrayList<>();
        final List<MessageError> errors = new ArrayList<>();
        int accepted;
    }

    private final EventRecorder recorder;
    private final IdentifyCalls identities;
    private final CalendarStore calendars;
    private final DeadLetterStore deadLetters;
    private final Clock clock;

    SegmentApiController(
            EventRecorder recorder,
            IdentifyCalls identities,
            CalendarStore calendars,
            DeadLetterStore deadLetters,
            Clock clock) {
        this.recorder = recorder;
        this.identities = identities;
        this.calendars = calendars;
        this.deadLetters = deadLetters;
        this.clock = clock;
    }

    @PostMapping(BrowserRequests.SEGMENT_PATH + "{type}")
    @Requires(
            value = Access.EDITOR,
            scopes = {Scope.RUNTIME, Scope.BROWSER})
    Mono<SegmentReceipt> post(Caller caller, @PathVariable String type, @RequestBody Draft<SegmentCall> body) {
        if (!type.equals("batch")) {
            return take(
                            caller,
                            List.of(new SegmentCall(
                                    type, body.fields(), body.fields().path("sentAt"))))
                    .flatMap(receipt -> receipt.errors().isEmpty()
                            ? Mono.just(receipt)
                            : Mono.error(receipt.errors().get(0).refusal()));
        }
        JsonNode messages = body.fields().path("batch");
        int most = caller.identity().fromBrowser() ? BrowserRequests.MAX_EVENTS : MAX_MESSAGES;
        if (!messages.isArray() || messages.size() > most) {
            throw ApiException.badRequest(
                    String.format(Locale.ROOT, "batch must be a list of at most %,d messages.", most));
        }
        List<SegmentCall> calls = messages.valueStream()
                .map(message -> SegmentCall.inBatch(message, body.fields()))
                .toList();
        return take(caller, calls).delayUntil(receipt -> keepRefused(caller, calls, receipt.errors()));
    }

    @Override
    public boolean replays(String topic) {
        return topic.equals(SOURCE);
    }

    @Override
    public Mono<List<Intake.Refused>> replay(Caller caller, List<DeadLetterStore.DeadLetter> letters) {
        return take(
                        caller,
                        letters.stream()
                                .map(letter -> SegmentCall.inBatch(Json.parse(letter.payload()), Json.object()))
                                .toList())
                .map(receipt -> receipt.errors().stream()
                        .map(error -> new Intake.Refused(error.index(), error.error()))
                        .toList());
    }

    /** Segment's clients drop a whole batch at a 400, and do not read a 200, so the batch passes and its bad messages are kept. */
    private Flux<Void> keepRefused(Caller caller, List<SegmentCall> calls, List<MessageError> errors) {
        return Flux.fromIterable(errors)
                .filter(error ->
                        !caller.identity().fromBrowser() && error.refusal().status() != HttpStatus.CONFLICT.value())
                .concatMap(error -> deadLetters.keep(
                        caller.tenantId(),
                        new IntakeRecord(
                                SOURCE,
                                "",
                                ByteBuffer.wrap(Json.MAPPER.writeValueAsBytes(
                                        calls.get(error.index()).message()))),
                        error.error()));
    }

    /** In order: the events before an identify are stored before its merge, and those after it are later than the merge. */
    private Mono<SegmentReceipt> take(Caller caller, List<SegmentCall> calls) {
        if (caller.identity().fromBrowser() && calls.stream().anyMatch(SegmentCall::isAboutIdentity)) {
            throw ApiException.forbidden("A browser key may not call identify or alias. Your own server does that.");
        }
        Progress progress = new Progress();
        return calendars
                .recent(caller.tenantId())
                .publishOn(Schedulers.parallel())
                .flatMapMany(calendar -> Flux.range(0, calls.size())
                        .concatMap(index -> Mono.defer(() -> take(caller, calls.get(index), calendar, progress))
                                .onErrorResume(ApiException.class, refusal -> note(index, refusal, progress))))
                .then(store(caller, progress))
                .then(Mono.fromSupplier(() -> new SegmentReceipt(
                        true,
                        progress.accepted,
                        calls.size() - progress.accepted - progress.errors.size(),
                        progress.errors)));
    }

    private Mono<Void> take(Caller caller, SegmentCall call, TenantCalendar calendar, Progress progress) {
        if (call.isAboutIdentity()) {
            return store(caller, progress)
                    .then(Mono.defer(() -> identities.apply(caller, call)))
                    .doOnNext(fresh -> progress.accepted += fresh ? 1 : 0)
                    .then();
        }
        Instant now = Timestamps.now(clock);
        progress.unstored.add(
                CheckedEvent.of(caller, call.toEvent(caller.identity().fromBrowser()), now, now, calendar));
        return Mono.empty();
    }

    private Mono<Void> store(Caller caller, Progress progress) {
        return Mono.defer(() -> recorder.record(caller, List.copyOf(progress.unstored)))
                .doOnNext(added -> {
                    progress.accepted += added;
                    progress.unstored.clear();
                })
                .then();
    }

    /** What is no fault of the one message fails the request, which the client then sends again. */
    private static Mono<Void> note(int index, ApiException refusal, Progress progress) {
        if (refusal.status() >= 500 || refusal.status() == HttpStatus.FORBIDDEN.value()) {
            return Mono.error(refusal);
        }
        progress.errors.add(new MessageError(index, Text.storable(refusal.getMessage()), refusal));
        return Mono.empty();
    }
}
