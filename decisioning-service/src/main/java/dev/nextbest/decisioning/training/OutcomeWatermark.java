package dev.nextbest.decisioning.training;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.event.BacklogController;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.web.ServiceClient;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/**
 * Finds the moment up to which every reported outcome has become a training example. Recommend's own impressions reach the
 * trainer at once, but outcomes pass through the interaction service and Kafka. Without this, the models would take a
 * hold-up on that way for customers who have stopped responding.
 */
@Component
class OutcomeWatermark extends BackgroundLoop {

    private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

    /** A check takes longer under load, and is then made less often. */
    private static final int PAUSE_PER_WORK = 2;

    /** @param advancing false if the last check found outcomes held up, or could not be made */
    record Position(long moment, boolean advancing) {}

    private final ServiceClient interaction;
    private final BacklogController backlog;
    private final Clock clock;
    private final AtomicBoolean requested = new AtomicBoolean();
    private volatile Position position = new Position(0, true);

    OutcomeWatermark(ServiceClient.Factory clients, ServiceSettings settings, BacklogController backlog, Clock clock) {
        this.interaction = clients.to("interaction", settings.interactionUrl());
        this.backlog = backlog;
        this.clock = clock;
    }

    Position position() {
        return position;
    }

    /** It is checked only while some model has pending impressions. */
    void requestCheck() {
        requested.set(true);
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(POLL_INTERVAL)
                .filter(tick -> requested.getAndSet(false))
                .flatMap(tick -> check().elapsed())
                .delayUntil(check -> Mono.delay(Duration.ofMillis(PAUSE_PER_WORK * check.getT1())))
                .repeat();
    }

    /** Follows the outcomes' own way: the public topics, the interaction service's outbox, and this service's consumer. */
    private Mono<Position> check() {
        long begun = clock.millis();
        return Flux.concat(
                        interaction
                                .get(BacklogController.INTAKES_PATH + "?only={topic}", Topic.OUTCOMES_IN.kafkaName())
                                .map(OutcomeWatermark::allCaughtUp),
                        interaction.get(BacklogController.OUTBOX_PATH).map(unsent -> unsent.asLong() == 0),
                        backlog.hasHandled(Topic.OUTCOMES))
                .all(passed -> passed)
                .onErrorReturn(false)
                .map(passed -> passed ? new Position(begun, true) : new Position(position.moment(), false))
                .doOnNext(found -> position = found);
    }

    private static boolean allCaughtUp(JsonNode consumers) {
        return consumers
                .valueStream()
                .allMatch(consumer -> consumer.path("caughtUp").asBoolean());
    }
}
