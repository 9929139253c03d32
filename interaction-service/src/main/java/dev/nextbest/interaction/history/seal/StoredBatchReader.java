package dev.nextbest.interaction.history.seal;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.storage.Rows;
import dev.nextbest.interaction.history.HistoryRows;
import dev.nextbest.interaction.history.RowHash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.BiFunction;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Reads a tenant's batches with their rows, a page at a time, so that neither memory nor a connection is held for long. */
@Component
class StoredBatchReader {

    private static final int PAGE_BATCHES = 200;
    private static final int PAGE_ROWS = 5_000;

    /** More than a batch can have, so that added rows show, but cannot fill the memory. */
    private static final int MAX_BATCH_ROWS = 2_000;

    private static final UUID FIRST = new UUID(0, 0);

    /** The rows of a batch come as one value: each one's id, checksum, time and hash. */
    private static final String PAGE = """
            select b.*, (
                select coalesce(string_agg(uuid_send(id) || int4send(checksum) || %s, ''), '')
                from (select * from interaction where tenant_id = :tenant and batch = b.id limit %d) found) as found
            from (
                select *, sum(size) over (order by %%2$s) - size as rows_before
                from (select * from history_batch where tenant_id = :tenant and %%1$s order by %%2$s limit %d) next) b
            where rows_before < %d order by %%2$s""".formatted(HistoryRows.ROW_HASH, MAX_BATCH_ROWS, PAGE_BATCHES, PAGE_ROWS);

    private final DatabaseClient database;

    StoredBatchReader(DatabaseClient database) {
        this.database = database;
    }

    /** Those of the seals up to this one, in the order in which they were sealed. */
    Flux<List<StoredBatch>> sealed(UUID tenantId, long lastSeal) {
        String sql = PAGE.formatted("(seal, id) > (:after, :id) and seal <= :last", "seal, id");
        return pages((seal, id) -> database.sql(sql)
                .bind("tenant", tenantId)
                .bind("last", lastSeal)
                .bind("after", seal)
                .bind("id", id));
    }

    /** The rest. */
    Flux<List<StoredBatch>> newer(UUID tenantId, long lastSeal) {
        String sql = PAGE.formatted("""
                id = any(array(
                    select id from history_batch where tenant_id = :tenant and seal is null
                    union all select id from history_batch where tenant_id = :tenant and seal > :last)) and id > :id""", "id");
        return pages((seal, id) -> database.sql(sql)
                .bind("tenant", tenantId)
                .bind("last", lastSeal)
                .bind("id", id));
    }

    /** A row that belongs to no batch. */
    Mono<UUID> stray(UUID tenantId) {
        return database.sql("""
                        select id from interaction i where tenant_id = :tenant
                            and not exists (select from history_batch where tenant_id = :tenant and id = i.batch) limit 1""")
                .bind("tenant", tenantId)
                .map(row -> Rows.uuid(row, "id"))
                .one();
    }

    /** Ends with the first page that is not full, since under traffic there would always be another. */
    private static Flux<List<StoredBatch>> pages(BiFunction<Long, UUID, DatabaseClient.GenericExecuteSpec> after) {
        return read(after.apply(Long.MIN_VALUE, FIRST)).expand(page -> {
            if (page.size() < PAGE_BATCHES
                    && page.stream().mapToLong(batch -> batch.written().size()).sum() < PAGE_ROWS) {
                return Mono.empty();
            }
            StoredBatch last = page.get(page.size() - 1);
            return read(after.apply(
                    requireNonNullElse(last.seal(), 0L), last.written().id()));
        });
    }

    private static Mono<List<StoredBatch>> read(DatabaseClient.GenericExecuteSpec query) {
        return query.map(row -> new StoredBatch(
                        BatchDigest.read(row),
                        row.get("seal", Long.class),
                        rows(Rows.get(row, "found", byte[].class)),
                        RowHash.unpack(Rows.get(row, "purged", byte[].class)),
                        RowHash.unpack(Rows.get(row, "erased", byte[].class))))
                .all()
                .collectList();
    }

    private static List<StoredBatch.Row> rows(byte[] packed) {
        List<StoredBatch.Row> rows = new ArrayList<>();
        for (ByteBuffer rest = ByteBuffer.wrap(packed); rest.hasRemaining(); ) {
            rows.add(new StoredBatch.Row(new UUID(rest.getLong(), rest.getLong()), rest.getInt(), RowHash.read(rest)));
        }
        return rows;
    }
}
