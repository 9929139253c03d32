package dev.nextbest.common.event;

import dev.nextbest.common.storage.BackgroundLoop;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.TopicPartition;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Measures the outbox and the consumers in the background, so that a scrape never waits for PostgreSQL or Kafka. */
final class BacklogMetrics extends BackgroundLoop {
    private static final Duration INTERVAL = Duration.ofSeconds(10);

    /** @param value asked for anew on each subscription */
    private record Probe(String name, Tags tags, Mono<? extends Number> value) {
        static Probe of(String name, Mono<? extends Number> value, String... tags) {
            return new Probe(name, Tags.of(tags), value);
        }
    }

    private final List<Probe> probes = new ArrayList<>();
    private final Map<Probe, Double> readings = new ConcurrentHashMap<>();

    BacklogMetrics(
            Outbox outbox,
            TopicAdmin topics,
            List<EventHandler<?>> handlers,
            List<Intake> intakes,
            List<FollowUpQueue> followUps,
            MeterRegistry meters) {
        probes.add(Probe.of(
                "nextbest.database.up", outbox.checkWritable().thenReturn(1).onErrorReturn(0)));
        probes.add(Probe.of(
                "nextbest.kafka.up", topics.idsOfEventTopics().thenReturn(1).onErrorReturn(0)));
        probes.add(Probe.of("nextbest.outbox.age.seconds", outbox.ageInSeconds()));
        handlers.forEach(handler -> addLag(handler.name(), lag(topics, handler.name(), topics.ends(handler.topic()))));
        intakes.forEach(intake -> addLag(intake.name(), lag(topics, intake.name(), topics.ends(intake.topics()))));
        followUps.forEach(queue -> addLag(queue.name(), Mono.defer(queue::mark).flatMap(queue::remaining)));
        probes.forEach(probe -> Gauge.builder(probe.name(), () -> readings.getOrDefault(probe, Double.NaN))
                .tags(probe.tags())
                .register(meters));
    }

    /** A figure that cannot be had is NaN, and not its last value. */
    @Override
    protected Flux<?> work() {
        return Flux.fromIterable(probes)
                .flatMap(probe -> probe.value()
                        .map(Number::doubleValue)
                        .timeout(INTERVAL.multipliedBy(2))
                        .onErrorReturn(Double.NaN)
                        .doOnNext(reading -> readings.put(probe, reading)))
                .then(Mono.delay(INTERVAL))
                .repeat();
    }

    private void addLag(String consumer, Mono<Long> lag) {
        probes.add(Probe.of("nextbest.consumer.lag", lag, "consumer", consumer));
    }

    private static Mono<Long> lag(TopicAdmin topics, String consumer, Mono<Map<TopicPartition, Long>> read) {
        return read.flatMap(ends -> topics.unread(consumer, ends));
    }
}
