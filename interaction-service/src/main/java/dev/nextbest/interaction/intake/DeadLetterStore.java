package dev.nextbest.interaction.intake;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Intake;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import io.r2dbc.spi.Readable;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The records that intake refused, with their bytes as they came. */
@Component
public class DeadLetterStore {
    /** @param payload as text, for reading; {@code payloadBase64} is exact */
    public record DeadLetter(
            UUID id,
            String topic,
            int partition,
            long offset,
            String reason,
            String payload,
            String payloadBase64,
            String idempotencyKeyHeader,
            Instant receivedAt) {
        public IntakeRecord toRecord() {
            return new IntakeRecord(
                    topic,
                    idempotencyKeyHeader,
                    ByteBuffer.wrap(Base64.getDecoder().decode(payloadBase64)));
        }
    }

    private record Positioned(long position, DeadLetter letter) {}

    private final DatabaseClient database;

    DeadLetterStore(DatabaseClient database) {
        this.database = database;
    }

    /** The same on each delivery of a record. */
    public static UUID idOf(Intake.Received origin) {
        return Ids.derivedFrom(
                origin.topic(),
                origin.partition() + "/" + origin.offset(),
                origin.timestamp().toString());
    }

    /** Its id comes from its place in Kafka, so that a redelivery adds no second letter. */
    public Mono<Void> keep(Intake.Received origin, IntakeRecord record, String reason) {
        return keep(record.owner(origin.key()), idOf(origin), origin.partition(), origin.offset(), record, reason);
    }

    /** For what came over HTTP from a client that does not look at the reply. Its id comes from its content. */
    public Mono<Void> keep(UUID tenantId, IntakeRecord record, String reason) {
        return keep(tenantId, UUID.nameUUIDFromBytes(record.bytes()), 0, 0, record, reason);
    }

    private Mono<Void> keep(UUID tenantId, UUID id, int partition, long offset, IntakeRecord record, String reason) {
        return database.sql("""
                        insert into dead_letter (tenant_id, id, topic, partition, kafka_offset, key_header, payload, reason, received_at)
                        values (:tenant, :id, :topic, :partition, :offset, :key, :payload, :reason, now())
                        on conflict do nothing""")
                .bind("tenant", tenantId)
                .bind("id", id)
                .bind("topic", record.topic())
                .bind("partition", partition)
                .bind("offset", offset)
                .bind("key", record.keyHeader())
                .bind("payload", record.bytes())
                .bind("reason", reason)
                .then();
    }

    /** Oldest first. The cursor is a position, so it still works after its letter was replayed. */
    Mono<Page<DeadLetter>> page(UUID tenantId, TimeRange range, int limit, @Nullable String cursor) {
        if (cursor != null && !cursor.matches("\\d{0,18}")) {
            throw Page.unknownCursor();
        }
        Long after = (cursor == null || cursor.isEmpty()) ? null : Long.valueOf(cursor);
        return select(receivedIn(tenantId, range).and("position > ?", after), "order by position limit " + (limit + 1))
                .collectList()
                .zipWhen(
                        rows -> receivedIn(tenantId, range).count(database, "dead_letter"),
                        (rows, total) -> Page.of(rows, limit, total, row -> String.valueOf(row.position()))
                                .map(Positioned::letter));
    }

    Mono<DeadLetter> require(UUID tenantId, String id) {
        return Mono.justOrEmpty(Ids.parse(id))
                .flatMap(uuid ->
                        select(Where.tenant(tenantId).and("id = ?", uuid), "").singleOrEmpty())
                .map(Positioned::letter)
                .switchIfEmpty(Mono.error(() ->
                        ApiException.notFound("There is no dead letter with the id %s.".formatted(Text.quote(id)))));
    }

    Mono<Void> remove(UUID tenantId, List<UUID> ids) {
        return Where.tenant(tenantId)
                .and("id = any(?)", ids.toArray(UUID[]::new))
                .query(database, "delete from dead_letter", "")
                .then();
    }

    Mono<Void> updateReason(UUID tenantId, UUID id, String reason) {
        return Where.tenant(tenantId)
                .and("id = ?", id)
                .query(database, "update dead_letter set reason = :reason", "")
                .bind("reason", reason)
                .then();
    }

    private static Where receivedIn(UUID tenantId, TimeRange range) {
        return range.restrict(Where.tenant(tenantId), "received_at");
    }

    private Flux<Positioned> select(Where where, String rest) {
        return where.query(database, "select * from dead_letter", rest)
                .map(row -> new Positioned(Rows.number(row, "position"), letter(row)))
                .all();
    }

    private static DeadLetter letter(Readable row) {
        byte[] payload = Rows.get(row, "payload", byte[].class);
        return new DeadLetter(
                Rows.uuid(row, "id"),
                Rows.text(row, "topic"),
                Rows.get(row, "partition", Integer.class),
                Rows.number(row, "kafka_offset"),
                Rows.text(row, "reason"),
                new String(payload, UTF_8),
                Base64.getEncoder().encodeToString(payload),
                Rows.text(row, "key_header"),
                Rows.instant(row, "received_at"));
    }
}
