package dev.nextbest.common.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.ServiceSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.kafka.receiver.KafkaReceiver;
import reactor.kafka.receiver.ReceiverOptions;
import reactor.kafka.sender.KafkaSender;
import reactor.kafka.sender.SenderOptions;
import reactor.kafka.sender.SenderRecord;

/** Sends and receives on Kafka. reactor-kafka is no longer maintained, so no other class may use it. */
final class EventBus implements AutoCloseable {
    private static final Duration COMMIT_INTERVAL = Duration.ofMillis(100);

    private final ServiceSettings settings;
    private final TopicAdmin topics;
    private final KafkaSender<byte[], byte[]> sender;

    EventBus(ServiceSettings settings, TopicAdmin topics) {
        this.settings = settings;
        this.topics = topics;
        this.sender = KafkaSender.create(SenderOptions.<byte[], byte[]>create(Map.of(
                        ProducerConfig.BOOTSTRAP_SERVERS_CONFIG,
                        settings.kafkaBootstrap(),
                        ProducerConfig.ACKS_CONFIG,
                        "all",
                        ProducerConfig.COMPRESSION_TYPE_CONFIG,
                        "lz4",
                        ProducerConfig.LINGER_MS_CONFIG,
                        15,
                        ProducerConfig.BATCH_SIZE_CONFIG,
                        256 * 1024,
                        ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                        2 * Topic.MAX_MESSAGE_BYTES,
                        ProducerConfig.MAX_BLOCK_MS_CONFIG,
                        10_000,
                        ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                        10_000,
                        ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                        15_000))
                .withKeySerializer(new ByteArraySerializer())
                .withValueSerializer(new ByteArraySerializer())
                .maxInFlight(8192)
                .closeTimeout(Duration.ofSeconds(2)));
    }

    static String group(String consumer) {
        return "nextbest." + consumer;
    }

    /** Keeps the record's bytes as they came. */
    Mono<Void> sendDead(Topic topic, ConsumerRecord<byte[], byte[]> record, String consumer, String reason) {
        ProducerRecord<byte[], byte[]> dead = new ProducerRecord<>(topic.kafkaName(), record.key(), record.value());
        String origin = "%s/%s/%s".formatted(record.topic(), record.partition(), record.offset());
        dead.headers()
                .add("reason", reason.getBytes(UTF_8))
                .add("consumer", consumer.getBytes(UTF_8))
                .add("origin", origin.getBytes(UTF_8));
        return send(Flux.just(dead));
    }

    /** Handles one batch at a time and acknowledges it afterwards, because an offset covers all before it. */
    Flux<Integer> receive(
            String consumer,
            Pattern topicNames,
            Function<List<? extends ConsumerRecord<byte[], byte[]>>, Mono<Void>> handler) {
        return topics.ensureCreated()
                .thenMany(Flux.defer(() -> KafkaReceiver.create(receiverOptions(group(consumer), topicNames))
                        .receiveBatch()))
                .concatMap(Flux::collectList, 1)
                .concatMap(
                        records -> handler.apply(records).then(Mono.fromSupplier(() -> {
                            records.forEach(record -> record.receiverOffset().acknowledge());
                            return records.size();
                        })),
                        0);
    }

    @Override
    public void close() {
        sender.close();
    }

    /** Completes when the broker has acknowledged every record. */
    Mono<Void> send(Flux<ProducerRecord<byte[], byte[]>> records) {
        return topics.ensureCreated()
                // The first send creates the producer, which blocks.
                .thenMany(sender.send(records.map(record -> SenderRecord.create(record, record.topic())))
                        .subscribeOn(Schedulers.boundedElastic()))
                .doOnError(failure -> topics.checkAgain())
                .then();
    }

    private ReceiverOptions<byte[], byte[]> receiverOptions(String group, Pattern topicNames) {
        Map<String, Object> properties = new HashMap<>(Map.of(
                ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
                settings.kafkaBootstrap(),
                ConsumerConfig.GROUP_ID_CONFIG,
                group,
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "earliest",
                ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
                false,
                // How soon a tenant's new topic is noticed.
                ConsumerConfig.METADATA_MAX_AGE_CONFIG,
                2_000,
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                2_000,
                ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
                15_000));
        if (!settings.kafkaInstanceId().isEmpty()) {
            properties.put(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, settings.kafkaInstanceId());
        }
        return ReceiverOptions.<byte[], byte[]>create(properties)
                .withKeyDeserializer(new ByteArrayDeserializer())
                .withValueDeserializer(new ByteArrayDeserializer())
                .commitInterval(COMMIT_INTERVAL)
                .closeTimeout(Duration.ofSeconds(2))
                .subscription(topicNames);
    }
}
