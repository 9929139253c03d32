package dev.nextbest.decisioning.state.profile;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.files.value.ExportArtifact;
import java.time.ZoneId;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.node.ObjectNode;

/** Writes the rows of schemas. A row that is stored under another spelling of its key keeps that spelling. */
@Component
public class RowWriter {
    private static final String OVERWRITE = """
            do update set data = r.data || (excluded.data - array(select jsonb_object_keys(:defaults::jsonb)))
            where r.data <> r.data || (excluded.data - array(select jsonb_object_keys(:defaults::jsonb)))""";

    private final DatabaseClient database;

    RowWriter(DatabaseClient database) {
        this.database = database;
    }

    /** Makes the schema's other writers wait until the transaction ends, so that they cannot deadlock on rows. */
    public Mono<Void> lock(Entity<DataSchema> schema) {
        return AdvisoryLock.SCHEMA_ROWS.take(schema.id()).on(database).then();
    }

    /**
     * Adds new rows, with the defaults of the fields that they lack, and overwrites the given fields of existing ones.
     * Returns how many were new.
     *
     * @param rows with distinct keys
     */
    public Mono<Long> upsert(Entity<DataSchema> schema, Collection<DataRow> rows, ZoneId zone) {
        // A statement has one set of defaults, and leaves those fields of an existing row alone.
        return asStored(schema, rows)
                .flatMapIterable(keyed -> keyed.stream()
                        .collect(Collectors.groupingBy(
                                row -> schema.spec().defaultsFor(row.data(), zone),
                                LinkedHashMap::new,
                                Collectors.toList()))
                        .entrySet())
                .concatMap(group -> insert(schema, group.getValue(), group.getKey(), OVERWRITE))
                .reduce(0L, Long::sum);
    }

    /** Skips the rows whose key exists. Returns how many were new. */
    Mono<Long> insertNew(Entity<DataSchema> schema, Collection<DataRow> rows) {
        return asStored(schema, rows).flatMap(keyed -> insert(schema, keyed, Json.object(), "do nothing"));
    }

    /** Returns how many rows there were. */
    public Mono<Long> delete(Entity<DataSchema> schema, Collection<String> keys) {
        return keys.isEmpty()
                ? Mono.just(0L)
                : withKeys(schema, keys)
                        .query(database, "delete from data_row", "")
                        .fetch()
                        .rowsUpdated();
    }

    /** Prepares the transaction for {@link #countNew}. */
    public Mono<Void> beginTrial() {
        return database.sql("create temporary table tried_key (key text collate \"C\" primary key) on commit drop")
                .then();
    }

    /**
     * What {@link #upsert} would return after the earlier batches of this transaction. It writes no row.
     *
     * @param schema null for one that does not exist yet
     */
    public Mono<Long> countNew(@Nullable Entity<DataSchema> schema, Collection<DataRow> rows) {
        return (schema == null ? Mono.just(rows) : asStored(schema, rows))
                .flatMap(keyed -> database.sql("""
                        with first_seen as (insert into tried_key select unnest(:keys) on conflict do nothing returning key)
                        select count(*) as inserted from first_seen
                        where not exists (select from data_row where schema_id = :schema and row_key = key offset 0)""")
                        .bind("keys", keyed.stream().map(DataRow::key).toArray(String[]::new))
                        .bind("schema", schema == null ? new UUID(0, 0) : UUID.fromString(schema.id()))
                        .map(row -> Rows.number(row, "inserted"))
                        .one());
    }

    /** What exporters have added to keys that were stored as they came. */
    public Mono<List<ExportArtifact>> storedArtifacts(Entity<DataSchema> schema) {
        return DataRowStore.rowsOf(schema)
                .query(database, """
                        select array_remove(array[
                            min(row_key) filter (where row_key like '''%'), min(row_key) filter (where row_key like '`%'),
                            coalesce(min(row_key) filter (where row_key like '%.%' and row_key not like '%.0'),
                                min(row_key) filter (where row_key like '%.0')),
                            min(row_key) filter (where row_key like '%,%')], null) as keys
                        from data_row""", "")
                .map(row -> List.of(Rows.get(row, "keys", String[].class)))
                .one()
                .map(keys -> Stream.of(ExportArtifact.values())
                        .filter(artifact -> keys.stream().anyMatch(artifact::isIn))
                        .toList());
    }

    private Mono<Collection<DataRow>> asStored(Entity<DataSchema> schema, Collection<DataRow> rows) {
        IdSpellings spellings = spellingsOf(schema);
        if (spellings.artifacts().isEmpty()) {
            return Mono.just(rows);
        }
        return withKeys(schema, rows.stream().map(DataRow::key).toList())
                .query(database, "select row_key from data_row", "")
                .map(row -> Rows.text(row, "row_key"))
                .all()
                .collect(Collectors.toSet())
                .publishOn(Schedulers.parallel())
                .map(stored -> {
                    Map<String, DataRow> keyed = new LinkedHashMap<>();
                    for (DataRow row : rows) {
                        // Of two stored spellings the plain one is read last, so that is the one to change.
                        String key = spellings.of(row.key()).stream()
                                .filter(stored::contains)
                                .reduce((earlier, later) -> later)
                                .orElse(row.key());
                        keyed.merge(key, rekeyed(schema.spec(), row, key), DataRow::overlaidBy);
                    }
                    return keyed.values();
                });
    }

    private static DataRow rekeyed(DataSchema schema, DataRow row, String key) {
        return key.equals(row.key())
                ? row
                : new DataRow(
                        key,
                        schema.key()
                                .map(field -> row.data().deepCopy().put(field.name(), key))
                                .orElse(row.data()));
    }

    private static Where withKeys(Entity<DataSchema> schema, Collection<String> keys) {
        return DataRowStore.rowsOf(schema).and("row_key = any(?)", (Object)
                spellingsOf(schema).ofAll(keys).toArray(String[]::new));
    }

    private static IdSpellings spellingsOf(Entity<DataSchema> schema) {
        return new IdSpellings(schema.spec().importNotes().keyArtifacts());
    }

    private Mono<Long> insert(
            Entity<DataSchema> schema, Collection<DataRow> rows, ObjectNode defaults, String onConflict) {
        return database.sql("""
                        with written as (
                            insert into data_row as r (schema_id, row_key, tenant_id, data)
                            select :schema, key, :tenant, :defaults::jsonb || data::jsonb from unnest(:keys, :data) as given(key, data)
                            on conflict (schema_id, row_key) %s
                            returning xmax = 0 as inserted)
                        select count(*) filter (where inserted) as inserted from written""".formatted(onConflict))
                .bind("schema", UUID.fromString(schema.id()))
                .bind("tenant", schema.tenantId())
                .bind("defaults", Json.write(defaults))
                .bind("keys", rows.stream().map(DataRow::key).toArray(String[]::new))
                .bind("data", rows.stream().map(row -> Json.write(row.data())).toArray(String[]::new))
                .map(row -> Rows.number(row, "inserted"))
                .one();
    }
}
