package dev.nextbest.common.event;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.error.Failures;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Creates the topics and reads offsets. It connects on first use, so that a service starts with Kafka down. */
final class TopicAdmin implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TopicAdmin.class);
    private static final int TIMEOUT_MILLIS = 5_000;
    private static final Duration PAUSE_WHILE_INCOMPLETE = Duration.ofSeconds(30);

    private final KafkaSettings settings;

    /** Producers take longer than this to notice a new partition. */
    private final Cache<Topic, List<TopicPartition>> knownPartitions =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofSeconds(5)).build();

    private @Nullable Admin admin;

    /** By {@link System#nanoTime}; null when the topics are to be looked for at once. */
    private volatile @Nullable Long incompleteAt;

    private volatile boolean complete;

    TopicAdmin(KafkaSettings settings) {
        this.settings = settings;
    }

    /** A topic that cannot be created is reported, and holds up only what needs it. */
    Mono<Void> ensureCreated() {
        return Mono.defer(() -> (complete || isPausing()) ? Mono.empty() : createMissing());
    }

    /** After a failed send: the broker may have come back without its topics. */
    void checkAgain() {
        complete = false;
    }

    private boolean isPausing() {
        Long since = incompleteAt;
        return since != null && System.nanoTime() - since < PAUSE_WHILE_INCOMPLETE.toNanos();
    }

    private Mono<Void> createMissing() {
        return call(client -> client.listTopics().names())
                .flatMapMany(existing ->
                        Flux.fromArray(Topic.values()).filter(topic -> !existing.contains(topic.kafkaName())))
                .concatMap(this::create)
                .collectList()
                .doOnNext(refusals -> {
                    refusals.forEach(refusal -> LOG.error("{}", refusal));
                    incompleteAt = refusals.isEmpty() ? null : System.nanoTime();
                    complete = refusals.isEmpty();
                })
                .then();
    }

    /** It changes when one of them is made anew, which a missing one is here. */
    Mono<String> idsOfEventTopics() {
        return idsOf(Topic.OF_EVENTS.stream().filter(topic -> !Topic.LATER.contains(topic)));
    }

    /** Empty while they cannot be had, which holds up only the features that use them. */
    Mono<String> idsOfLaterTopics() {
        return idsOf(Topic.LATER.stream()).onErrorComplete();
    }

    private Mono<String> idsOf(Stream<Topic> topics) {
        return describe(Mono.just(topics.map(Topic::kafkaName).toList()))
                .doOnError(failure -> checkAgain())
                .map(topic -> topic.topicId().toString())
                .sort()
                .collect(Collectors.joining(","));
    }

    Mono<Map<TopicPartition, Long>> ends(Topic topic) {
        return Mono.fromSupplier(() -> knownPartitions.getIfPresent(topic))
                .switchIfEmpty(partitionsOf(topic.pattern()).doOnNext(found -> {
                    if (!found.isEmpty()) {
                        knownPartitions.put(topic, found);
                    }
                }))
                .flatMap(partitions -> offsets(partitions, OffsetSpec.latest()))
                .doOnError(failure -> knownPartitions.invalidate(topic));
    }

    /** Also of a topic that was created just now. */
    Mono<Map<TopicPartition, Long>> ends(Pattern topics) {
        return partitionsOf(topics).flatMap(partitions -> offsets(partitions, OffsetSpec.latest()));
    }

    private Mono<List<TopicPartition>> partitionsOf(Pattern topics) {
        return describe(call(client -> client.listTopics().names())
                        .map(names ->
                                names.stream().filter(topics.asMatchPredicate()).toList()))
                .flatMapIterable(topic -> topic.partitions().stream()
                        .map(partition -> new TopicPartition(topic.name(), partition.partition()))
                        .toList())
                .collectList();
    }

    /** How many records before these ends the consumer has not handled, and Kafka still has. It may be asked again. */
    Mono<Long> unread(String consumer, Map<TopicPartition, Long> ends) {
        if (ends.values().stream().allMatch(end -> end == 0)) {
            return Mono.just(0L);
        }
        // Where the partitions begin matters only to a consumer that is behind, and is read once.
        Mono<Map<TopicPartition, Long>> starts =
                offsets(ends.keySet(), OffsetSpec.earliest()).cache();
        return committedOffsets(Topic.groupOf(consumer))
                .flatMap(committed -> unread(Map.of(), committed, ends) == 0
                        ? Mono.just(0L)
                        : starts.map(first -> unread(first, committed, ends)));
    }

    private static long unread(
            Map<TopicPartition, Long> starts, Map<TopicPartition, Long> committed, Map<TopicPartition, Long> ends) {
        long unread = 0;
        for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
            long position = Math.max(starts.getOrDefault(end.getKey(), 0L), committed.getOrDefault(end.getKey(), 0L));
            unread += Math.max(0, end.getValue() - position);
        }
        return unread;
    }

    private Flux<TopicDescription> describe(Mono<List<String>> names) {
        return ensureCreated()
                .then(names)
                .flatMap(wanted -> call(client -> client.describeTopics(wanted).allTopicNames()))
                .flatMapIterable(Map::values);
    }

    private Mono<Map<TopicPartition, Long>> offsets(Collection<TopicPartition> partitions, OffsetSpec which) {
        Map<TopicPartition, OffsetSpec> wanted =
                partitions.stream().collect(Collectors.toMap(Function.identity(), partition -> which));
        return call(client -> client.listOffsets(wanted).all())
                .flatMapIterable(Map::entrySet)
                .collectMap(Map.Entry::getKey, entry -> entry.getValue().offset());
    }

    private Mono<Map<TopicPartition, Long>> committedOffsets(String group) {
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

    /** Empty if the topic now exists, and otherwise what the operator has to do. */
    private Mono<String> create(Topic topic) {
        Map<String, String> configuration = topic.configuration(settings.kafkaMaxMessageBytes());
        String remedy = "Create it with %s.".formatted(new TreeMap<>(configuration));
        if (!settings.kafkaCreateTopics()) {
            return Mono.just("The topic %s is missing, and NEXTBEST_KAFKA_CREATE_TOPICS is false. %s"
                    .formatted(topic.kafkaName(), remedy));
        }
        NewTopic request = new NewTopic(topic.kafkaName(), Optional.of(settings.kafkaPartitions()), Optional.empty())
                .configs(configuration);
        return call(client -> client.createTopics(List.of(request)).all())
                .then(Mono.<String>empty())
                .onErrorComplete(failure ->
                        Failures.cause(failure, TopicExistsException.class).isPresent())
                .onErrorResume(
                        failure -> Failures.cause(failure, RetriableException.class)
                                .isEmpty(),
                        failure -> Mono.just(
                                "Kafka refuses to create the topic %s: %s %s NEXTBEST_KAFKA_MAX_MESSAGE_BYTES sets the size."
                                        .formatted(topic.kafkaName(), failure.getMessage(), remedy)));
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
            admin = Admin.create(settings.client(Map.of(
                    AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS,
                    AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS)));
        }
        return admin;
    }
}
