package dev.nextbest.common.event;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Tells how much of what existed when it was asked is still on its way. It marks the end of the queue and waits a
 * moment for that mark to pass, so the answer can be "nothing" under steady traffic too.
 */
@Hidden
@RestController
public class BacklogController {
    public static final String OUTBOX_PATH = "/internal/backlog/outbox";
    public static final String CONSUMERS_PATH = "/internal/backlog/consumers";

    public static final String INTAKES_PATH = "/internal/backlog/intakes";

    public static final String GOALS_PATH = "/internal/backlog/goals";

    /** They grow, because each look costs a query or a call to Kafka just when the service is behind. */
    private static final List<Integer> PAUSES_MILLIS = List.of(50, 75, 100, 175, 250);

    /** @param lag null when Kafka does not answer */
    public record ConsumerLag(
            String name, String topic, @Nullable Long lag, boolean caughtUp) {}

    /** @param recorded whether goal matching has lately put anything into the outbox, which then has yet to reach the consumers */
    public record GoalBacklog(ConsumerLag waiting, boolean recorded) {}

    private final Outbox outbox;
    private final SentEvents sent;
    private final TopicAdmin topics;
    private final List<Intake> intakes;
    private final List<EventHandler<?>> handlers;
    private final List<FollowUpQueue> followUps;

    BacklogController(
            Outbox outbox,
            SentEvents sent,
            TopicAdmin topics,
            List<EventHandler<?>> handlers,
            List<Intake> intakes,
            List<FollowUpQueue> followUps) {
        this.followUps = followUps;
        this.intakes = intakes;
        this.outbox = outbox;
        this.sent = sent;
        this.topics = topics;
        this.handlers = handlers;
    }

    @GetMapping(OUTBOX_PATH)
    @Requires(Access.SERVICE)
    public Mono<Long> unsentEvents() {
        return sent.awaitFirstCheck().then(outbox.newestId()).flatMap(mark -> settle(outbox.countUpTo(mark)));
    }

    @GetMapping(CONSUMERS_PATH)
    @Requires(Access.SERVICE)
    Mono<List<ConsumerLag>> consumers() {
        return handlerLags(topic -> true)
                .concatWith(Flux.fromIterable(followUps)
                        .filter(queue -> !queue.feedsOutbox())
                        .concatMap(BacklogController::lag))
                .collectList();
    }

    /** @param only the name of a topic */
    @GetMapping(INTAKES_PATH)
    @Requires(Access.SERVICE)
    Mono<List<ConsumerLag>> intakes(@RequestParam(required = false) @Nullable String only) {
        return Flux.fromIterable(intakes)
                .filter(intake -> only == null || intake.topic().kafkaName().equals(only))
                .flatMapSequential(intake -> lag(intake.name(), intake.topic(), topics.ends(intake.topics())))
                .collectList();
    }

    /** Whether this service has handled every event that the topic had when it was asked. */
    public Mono<Boolean> hasHandled(Topic topic) {
        return handlerLags(topic::equals).all(ConsumerLag::caughtUp);
    }

    /** Completes once these consumers have handled all that their topics hold now, however long that takes. */
    public Mono<Void> awaitHandled(Map<String, Pattern> topicsByConsumer) {
        return Flux.fromIterable(topicsByConsumer.entrySet())
                .flatMap(consumer -> topics.ends(consumer.getValue())
                        .flatMap(ends -> settle(topics.unread(consumer.getKey(), ends))
                                .repeat()
                                .any(unread -> unread == 0)))
                .then();
    }

    private Flux<ConsumerLag> handlerLags(Predicate<Topic> wanted) {
        return Flux.fromIterable(handlers)
                .filter(handler -> wanted.test(handler.topic()))
                .flatMapSequential(handler -> lag(handler.name(), handler.topic(), topics.ends(handler.topic())));
    }

    private Mono<ConsumerLag> lag(String consumer, Topic topic, Mono<Map<TopicPartition, Long>> read) {
        return read.flatMap(ends -> settle(topics.unread(consumer, ends)))
                .map(lag -> new ConsumerLag(consumer, topic.kafkaName(), lag, lag == 0))
                .onErrorReturn(new ConsumerLag(consumer, topic.kafkaName(), null, false));
    }

    public static Mono<ConsumerLag> lag(FollowUpQueue queue) {
        return queue.mark()
                .flatMap(mark -> settle(queue.remaining(mark)))
                .map(lag -> new ConsumerLag(queue.name(), queue.topic().kafkaName(), lag, lag == 0));
    }

    private static Mono<Long> settle(Mono<Long> remaining) {
        return remaining
                .concatWith(Flux.fromIterable(PAUSES_MILLIS)
                        .concatMap(pause -> Mono.delay(Duration.ofMillis(pause)).then(remaining)))
                .takeUntil(count -> count == 0)
                .last();
    }
}
