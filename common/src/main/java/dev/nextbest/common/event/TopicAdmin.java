package dev.nextbest.common.event;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.SettingException;
import dev.nextbest.common.error.Failures;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Creates the topics and reads offsets. It connects on first use, so that a service starts with Kafka down. */
final class TopicAdmin implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 5_000;

    private final ServiceSettings settings;
    private @Nullable Admin admin;
    private volatile boolean created;

    TopicAdmin(ServiceSettings settings) {
        if (settings.kafkaBootstrap().isBlank()) {
            throw new SettingException("Set NEXTBEST_KAFKA_BOOTSTRAP to a broker's HOST:PORT.");
        }
        this.settings = settings;
    }

    Mono<Void> ensureCreated() {
        return Mono.defer(() -> created
                ? Mono.empty()
                : call(client -> client.listTopics().names())
                        .flatMapMany(existing ->
                                Flux.fromArray(Topic.values()).filter(topic -> !existing.contains(topic.kafkaName())))
                        .flatMap(this::create)
                        .doOnComplete(() -> created = true)
                        .then());
    }

    /** After a failed send: the broker may have come back without its topics. */
    void checkAgain() {
        created = false;
    }

    Mono<Map<TopicPartition, Long>> offsets(Pattern topics, OffsetSpec which) {
        return ensureCreated()
                .then(call(client -> client.listTopics().names()))
                .flatMap(names -> call(client -> client.describeTopics(
                                names.stream().filter(topics.asMatchPredicate()).toList())
                        .allTopicNames()))
                .flatMapIterable(Map::values)
                .flatMapIterable(topic -> topic.partitions().stream()
                        .map(partition -> new TopicPartition(topic.name(), partition.partition()))
                        .toList())
                .collectMap(partition -> partition, partition -> which)
                .flatMap(partitions ->
                        call(client -> client.listOffsets(partitions).all()))
                .flatMapIterable(Map::entrySet)
                .collectMap(Map.Entry::getKey, entry -> entry.getValue().offset());
    }

    Mono<Map<TopicPartition, Long>> committedOffsets(String group) {
        return call(client -> client.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
                .flatMapIterable(Map::entrySet)
                .filter(entry -> entry.getValue() != null)
                .collectMap(Map.Entry::getKey, entry -> entry.getValue().offset());
    }

    @Override
    public synchronized void close() {
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
    }

    private Mono<Void> create(Topic topic) {
        NewTopic request = new NewTopic(topic.kafkaName(), Optional.of(settings.kafkaPartitions()), Optional.empty())
                .configs(topic.configuration());
        return call(client -> client.createTopics(List.of(request)).all())
                .onErrorComplete(failure ->
                        Failures.cause(failure, TopicExistsException.class).isPresent());
    }

    private <T> Mono<T> call(Function<Admin, @Nullable KafkaFuture<T>> request) {
        return Mono.fromCallable(() -> requireNonNull(request.apply(connected()))
                        .toCompletionStage()
                        .toCompletableFuture())
                .subscribeOn(Schedulers.boundedElastic())
                .flatMap(reply -> Mono.fromFuture(reply, true));
    }

    private synchronized Admin connected() {
        if (admin == null) {
            admin = Admin.create(Map.<String, Object>of(
                    AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, settings.kafkaBootstrap(),
                    AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS,
                    AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS));
        }
        return admin;
    }
}
