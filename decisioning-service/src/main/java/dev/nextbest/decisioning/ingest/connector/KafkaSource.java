package dev.nextbest.decisioning.ingest.connector;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.KafkaLogin;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import tools.jackson.databind.node.ObjectNode;

/** A topic of JSON objects, plain or in {@link KafkaEnvelopes}. It is read without a consumer group: the pipeline stores its own positions. */
public record KafkaSource(
        @JsonAlias({"bootstrap", "brokers"}) @NotBlank @Size(max = 2000)
        String bootstrapServers,

        @NotBlank @Size(max = 249) String topic,
        @Default("false") boolean tls,
        @Default("PLAIN") @Size(max = 20) String saslMechanism)
        implements ConnectorSource {
    private static final Pattern SERVER = Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:]+]):(\\d{1,5})");
    private static final Duration POLL = Duration.ofMillis(250);

    @Override
    public List<Address> addresses() {
        // The platform's own broker may be on the allow-list, and its topics hold every tenant's data.
        if (!topic.matches("[\\w.-]+") || topic.matches("(nextbest[._]|__).*")) {
            throw ApiException.badRequest(
                    "config.topic must be a topic's name, and cannot be one of the platform's own (nextbest.*).");
        }
        if (!Set.of("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512").contains(saslMechanism)) {
            throw ApiException.badRequest("config.saslMechanism must be PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512.");
        }
        return Stream.of(bootstrapServers.split(",", -1))
                .map(KafkaSource::address)
                .toList();
    }

    @Override
    public Reading open(ConnectorCredentials login, AllowedHosts allowed, ObjectNode positions) throws IOException {
        KafkaConsumer<byte[], byte[]> consumer = null;
        try {
            consumer = new KafkaConsumer<>(settings(login), new ByteArrayDeserializer(), new ByteArrayDeserializer());
            return new Records(consumer, assign(consumer, allowed), positions);
        } catch (KafkaException | ApiException failure) {
            if (consumer != null) {
                consumer.close(CloseOptions.timeout(Duration.ZERO));
            }
            throw new IOException(
                    NestedExceptionUtils.getMostSpecificCause(failure).getMessage(), failure);
        }
    }

    /** A broker can name any host as a leader. */
    private List<TopicPartition> assign(KafkaConsumer<byte[], byte[]> consumer, AllowedHosts allowed) {
        List<PartitionInfo> found = consumer.partitionsFor(topic);
        if (found.isEmpty()) {
            throw ApiException.badRequest("There is no topic " + Text.quote(topic) + ".");
        }
        found.stream()
                .map(PartitionInfo::leader)
                .filter(Objects::nonNull)
                .forEach(leader -> allowed.require("A partition's leader", leader.host(), leader.port()));
        List<TopicPartition> partitions = found.stream()
                .map(info -> new TopicPartition(topic, info.partition()))
                .toList();
        consumer.assign(partitions);
        return partitions;
    }

    private Map<String, Object> settings(ConnectorCredentials login) {
        Map<String, Object> settings = new HashMap<>(Map.of(
                ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
                bootstrapServers,
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "earliest",
                ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                "read_committed",
                ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
                false,
                ConsumerConfig.FETCH_MAX_BYTES_CONFIG,
                4 << 20,
                ConsumerConfig.RECONNECT_BACKOFF_MS_CONFIG,
                1000,
                ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG,
                (int) PATIENCE.toMillis()));
        boolean signsIn = !login.username().isEmpty();
        settings.put("security.protocol", (signsIn ? "SASL_" : "") + (tls ? "SSL" : "PLAINTEXT"));
        if (signsIn) {
            settings.putAll(KafkaLogin.of(saslMechanism, login.username(), login.password()));
        }
        return settings;
    }

    private static Address address(String server) {
        Matcher parts = SERVER.matcher(server.strip());
        if (!parts.matches()) {
            throw ApiException.badRequest("config.bootstrapServers must be HOST:PORT, or several with commas.");
        }
        return new Address(parts.group(1), Integer.parseInt(parts.group(2)));
    }

    private static final class Records implements Reading {
        private final KafkaConsumer<byte[], byte[]> consumer;
        private final Map<TopicPartition, Long> ends;
        private final ObjectNode positions;
        private Iterator<ConsumerRecord<byte[], byte[]>> polled = Collections.emptyIterator();
        private final Deque<SourceRow> pending = new ArrayDeque<>();
        private Runnable passRecord = () -> {};
        private long repliedAt = System.nanoTime();

        Records(KafkaConsumer<byte[], byte[]> consumer, List<TopicPartition> partitions, ObjectNode positions) {
            this.consumer = consumer;
            this.ends = consumer.endOffsets(partitions);
            this.positions = positions.deepCopy();
            partitions.forEach(partition -> positions
                    .path(String.valueOf(partition.partition()))
                    .longValueOpt()
                    .ifPresent(offset -> consumer.seek(partition, offset)));
        }

        @Override
        public @Nullable SourceRow next() throws IOException {
            if (pending.isEmpty() && !polled.hasNext()) {
                poll();
            }
            if (pending.isEmpty() && polled.hasNext()) {
                ConsumerRecord<byte[], byte[]> record = polled.next();
                pending.addAll(KafkaEnvelopes.rowsIn(
                        "partition %d, offset %d".formatted(record.partition(), record.offset()),
                        record.key(),
                        record.value()));
                passRecord = () -> positions.put(String.valueOf(record.partition()), record.offset() + 1);
            }
            // A batch may end among a record's rows, and its position must not skip the rest.
            if (pending.size() == 1) {
                passRecord.run();
            }
            return pending.poll();
        }

        @Override
        public ObjectNode positions() {
            return positions;
        }

        @Override
        public boolean caughtUp() {
            return pending.isEmpty()
                    && !polled.hasNext()
                    && ends.entrySet().stream().allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
        }

        @Override
        public void close() {
            consumer.close(CloseOptions.timeout(Duration.ofSeconds(1)));
        }

        /** A poll of a broker that is gone is just empty, so after a silence it is asked something that can fail. */
        private void poll() throws IOException {
            try {
                polled = consumer.poll(POLL).iterator();
                if (!polled.hasNext() && System.nanoTime() - repliedAt > PATIENCE.toNanos()) {
                    consumer.endOffsets(ends.keySet());
                    repliedAt = System.nanoTime();
                }
            } catch (KafkaException failure) {
                throw new IOException(failure.getMessage(), failure);
            }
        }
    }
}
