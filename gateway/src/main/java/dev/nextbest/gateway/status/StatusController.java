package dev.nextbest.gateway.status;

import dev.nextbest.common.event.BacklogController;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.text.Text;
import dev.nextbest.gateway.routing.RoutedService;
import dev.nextbest.gateway.routing.ServiceClients;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Tells whether the services are up and whether their events have arrived. */
@RestController
@Tag(name = "Status")
class StatusController {
    /** @param caughtUp true once everything acknowledged before the call has reached every consumer */
    record PlatformStatus(
            boolean caughtUp, List<ServiceStatus> services, List<BacklogController.ConsumerLag> consumers) {}

    /** @param unsentEvents null when the service is down */
    record ServiceStatus(
            String name, Health status, @Nullable Long unsentEvents) {
        static ServiceStatus down(String name) {
            return new ServiceStatus(name, Health.DOWN, null);
        }
    }

    enum Health {
        UP,
        DOWN
    }

    private final ServiceClients services;
    private final BacklogController ownBacklog;

    StatusController(ServiceClients services, BacklogController ownBacklog) {
        this.services = services;
        this.ownBacklog = ownBacklog;
    }

    /** Each stage is asked after the one that feeds it, or an event in between would be behind both marks. */
    @GetMapping("/api/v1/status")
    @Requires(Access.VIEWER)
    @Operation(summary = "Whether all services are up and all consumers have caught up")
    Mono<PlatformStatus> get() {
        return lags(BacklogController.INTAKES_PATH)
                .flatMap(this::eventsAfter)
                .elapsed()
                .flatMap(events -> withGoals(events.getT2(), events.getT1()));
    }

    private Mono<PlatformStatus> eventsAfter(List<BacklogController.ConsumerLag> earlier) {
        return outboxes()
                .zipWhen(
                        ignored -> lags(BacklogController.CONSUMERS_PATH),
                        (outboxes, consumers) -> combine(
                                outboxes,
                                Stream.concat(earlier.stream(), consumers.stream())
                                        .distinct()
                                        .toList()));
    }

    /** Goal matching follows the consumers, and records outcomes, which then pass the outbox and the consumers once more. */
    private Mono<PlatformStatus> withGoals(PlatformStatus events, long tookMillis) {
        return services.find(
                        RoutedService.INTERACTION, BacklogController.GOALS_PATH + "?sinceMillis={millis}", tookMillis)
                .map(reply -> Binder.bindStored(reply, BacklogController.GoalBacklog.class))
                .flatMap(goals -> {
                    PlatformStatus status = combine(
                            events.services(),
                            Stream.concat(events.consumers().stream(), Stream.of(goals.waiting()))
                                    .toList());
                    return status.caughtUp() && goals.recorded() ? eventsAfter(status.consumers()) : Mono.just(status);
                })
                .defaultIfEmpty(events)
                .onErrorReturn(new PlatformStatus(false, events.services(), events.consumers()));
    }

    private Mono<List<ServiceStatus>> outboxes() {
        Mono<ServiceStatus> gateway = status("gateway", ownBacklog.unsentEvents());
        return Flux.fromArray(RoutedService.values())
                .map(service -> status(Text.lower(service), unsentEvents(service)))
                .startWith(List.of(gateway))
                .flatMapSequential(Function.identity())
                .collectList();
    }

    private Mono<Long> unsentEvents(RoutedService service) {
        return services.get(service, BacklogController.OUTBOX_PATH).map(JsonNode::asLong);
    }

    private static Mono<ServiceStatus> status(String name, Mono<Long> unsentEvents) {
        return unsentEvents
                .map(count -> new ServiceStatus(name, Health.UP, count))
                .onErrorReturn(ServiceStatus.down(name));
    }

    private Mono<List<BacklogController.ConsumerLag>> lags(String path) {
        return Flux.fromArray(RoutedService.values())
                .flatMapSequential(service -> services.get(service, path)
                        .flatMapIterable(JsonNode::values)
                        .map(consumer -> Binder.bindStored(consumer, BacklogController.ConsumerLag.class))
                        .onErrorReturn(new BacklogController.ConsumerLag(Text.lower(service), "", null, false)))
                .collectList();
    }

    private static PlatformStatus combine(List<ServiceStatus> services, List<BacklogController.ConsumerLag> consumers) {
        boolean sent = services.stream().allMatch(service -> Objects.equals(service.unsentEvents(), 0L));
        return new PlatformStatus(
                sent && consumers.stream().allMatch(BacklogController.ConsumerLag::caughtUp), services, consumers);
    }
}
