package dev.nextbest.interaction.event;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.common.web.IdempotencyKey;
import dev.nextbest.common.web.RequestBodies;
import dev.nextbest.interaction.calendar.CalendarStore;
import io.swagger.v3.oas.annotations.Hidden;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.tags.Tag;
import io.swagger.v3.oas.models.media.JsonSchema;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;

@RestController
@Tag(name = "Events")
class EventsController {
    private static final int MAX_EVENTS = 1000;
    private static final Pattern JSON_TYPE =
            Pattern.compile("(?i)\\s*application/(cloudevents\\+|cloudevents-batch\\+)?json\\s*(;.*)?");

    /** @param accepted without the duplicates */
    record EventReceipt(int accepted, int duplicates, List<EventError> errors) {}

    record EventError(int index, String error) {}

    private final EventRecorder recorder;
    private final CalendarStore calendars;
    private final Clock clock;

    EventsController(EventRecorder recorder, CalendarStore calendars, Clock clock) {
        this.recorder = recorder;
        this.calendars = calendars;
        this.clock = clock;
    }

    @PostMapping("/api/v1/events")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @Requires(value = Access.EDITOR, scopes = Scope.RUNTIME)
    @Operation(
            summary = "Report what customers did: one event, or a list of up to 1,000",
            description =
                    "It answers after the commit. A single bad event is a 400; in a list it is an item of `errors`. It also takes CloudEvents, in binary, structured and batch mode.",
            requestBody =
                    @io.swagger.v3.oas.annotations.parameters.RequestBody(
                            required = true,
                            content =
                                    @Content(
                                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                                            schema = @Schema(implementation = EventRequest.class))))
    Mono<EventReceipt> post(Caller caller, ServerHttpRequest request) {
        return body(request).flatMap(body -> take(caller, body, request, MAX_EVENTS));
    }

    @Hidden
    @PostMapping(BrowserRequests.PATH + "events")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @Requires(value = Access.EDITOR, scopes = Scope.BROWSER)
    Mono<EventReceipt> postFromBrowser(Caller caller, ServerHttpRequest request) {
        return body(request)
                .doOnNext(body -> itemsOf(body)
                        .forEach(item ->
                                BrowserRequests.refuseFields(item, "attributes", "segments", "conversionValue")))
                .flatMap(body -> take(caller, body, request, BrowserRequests.MAX_EVENTS));
    }

    /** An annotation cannot say "one, or a list of them". */
    @Bean
    static OpenApiCustomizer oneEventOrAList() {
        return document -> requireNonNull(document.getPaths().get("/api/v1/events"))
                .getPost()
                .getRequestBody()
                .getContent()
                .values()
                .forEach(body -> {
                    JsonSchema list = new JsonSchema();
                    list.addType("array");
                    list.items(body.getSchema()).minItems(1).maxItems(MAX_EVENTS);
                    body.setSchema(
                            new JsonSchema().addOneOfItem(body.getSchema()).addOneOfItem(list));
                });
    }

    /** It is read here, because a CloudEvent has media types of its own, and in binary mode perhaps no body. */
    private static Mono<JsonNode> body(ServerHttpRequest request) {
        return RequestBodies.read(request.getBody(), JsonInput.MAX_BYTES, JsonInput::tooLarge)
                .publishOn(Schedulers.parallel())
                .map(bytes -> CloudEvents.ofBinary(
                                request.getHeaders().toSingleValueMap(), "ce-", CloudEvents::percentDecoded, bytes)
                        .map(JsonNode.class::cast)
                        .orElseGet(() -> json(request, bytes)));
    }

    private static JsonNode json(ServerHttpRequest request, byte[] bytes) {
        if (!JSON_TYPE
                .matcher(requireNonNullElse(request.getHeaders().getFirst(HttpHeaders.CONTENT_TYPE), ""))
                .matches()) {
            throw new ResponseStatusException(HttpStatus.UNSUPPORTED_MEDIA_TYPE);
        }
        return JsonInput.parse(bytes);
    }

    private static List<JsonNode> itemsOf(JsonNode body) {
        return body.isArray() ? List.copyOf(body.values()) : List.of(body);
    }

    private Mono<EventReceipt> take(Caller caller, JsonNode body, ServerHttpRequest request, int most) {
        List<JsonNode> items = itemsOf(body);
        if (items.isEmpty() || items.size() > most) {
            throw ApiException.badRequest(String.format(Locale.ROOT, "A list must have 1 to %,d events.", most));
        }
        Optional<String> keyHeader =
                IdempotencyKey.fromHeader(request.getHeaders().getFirst(IdempotencyKey.HEADER));
        if (body.isArray() && keyHeader.isPresent()) {
            throw ApiException.badRequest(
                    "The Idempotency-Key header is for a single event. Give each event of a list its own idempotencyKey.");
        }
        return calendars
                .recent(caller.tenantId())
                .publishOn(Schedulers.parallel())
                .flatMap(calendar -> {
                    Instant now = Timestamps.now(clock);
                    List<EventError> errors = new ArrayList<>();
                    List<CheckedEvent> checked = new ArrayList<>();
                    for (int i = 0; i < items.size(); i++) {
                        try {
                            checked.add(CheckedEvent.of(
                                    caller,
                                    EventRequest.of(items.get(i)).withKeyUnlessGiven(keyHeader),
                                    now,
                                    now,
                                    calendar));
                        } catch (ApiException refusal) {
                            if (!body.isArray() || refusal.status() == HttpStatus.FORBIDDEN.value()) {
                                throw refusal;
                            }
                            errors.add(new EventError(i, refusal.getMessage()));
                        }
                    }
                    return recorder.record(caller, checked)
                            .map(added -> new EventReceipt(added, checked.size() - added, errors));
                });
    }
}
