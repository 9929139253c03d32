package dev.nextbest.decisioning.state.profile;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.diagnostics.AnalysisData;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.Profile;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads the rows of schemas. */
@Component
public class DataRowStore {
    private record Layer(String key, String schemaId, String data) {}

    private final DatabaseClient database;

    DataRowStore(DatabaseClient database) {
        this.database = database;
    }

    /** One for each key, stored or not. Later schemas overlay earlier ones. */
    public Mono<Map<String, Profile>> profiles(
            UUID tenantId, List<String> schemaIds, Collection<String> keys, IdSpellings spellings) {
        return readProfiles(tenantId, schemaIds, keys, spellings).on(database);
    }

    public static Query<Map<String, Profile>> readProfiles(
            UUID tenantId, List<String> schemaIds, Collection<String> keys, IdSpellings spellings) {
        if (schemaIds.isEmpty()) {
            return Query.answered(overlay(keys, List.of(), spellings));
        }
        return Query.of("""
                        select row_key, schema_id::text, data::text
                        from unnest(:schemas) with ordinality as layer(id, n), unnest(:keys) with ordinality as wanted(key, k), lateral (
                            select * from data_row where schema_id = layer.id and row_key = wanted.key and tenant_id = :tenant
                            offset 0) found
                        order by n, k""")
                .bind("schemas", schemaIds.stream().map(UUID::fromString).toArray(UUID[]::new))
                .bind("keys", spellings.ofAll(keys).toArray(String[]::new))
                .bind("tenant", tenantId)
                .list(row -> new Layer(Rows.text(row, "row_key"), Rows.text(row, "schema_id"), Rows.text(row, "data")))
                .map(layers -> overlay(keys, layers, spellings));
    }

    private static Map<String, Profile> overlay(Collection<String> keys, List<Layer> layers, IdSpellings spellings) {
        Map<String, List<Layer>> byCustomer =
                layers.stream().collect(Collectors.groupingBy(layer -> spellings.plain(layer.key())));
        Map<String, Profile> profiles = new HashMap<>();
        for (String key : keys) {
            Profile profile = Profile.unknown(key);
            for (Layer layer : byCustomer.getOrDefault(spellings.plain(key), List.of())) {
                profile = profile.with(
                        layer.schemaId(), layer.key(), Json.parse(layer.data()).asObject());
            }
            profiles.put(key, profile);
        }
        return profiles;
    }

    /** A page of a schema's customers in the order of their keys, each with their whole profile. */
    public Flux<Profile> profilesAfter(Entity<DataSchema> base, Catalog catalog, String lastKey, int limit) {
        List<String> layers = Stream.concat(DataSchema.ofCustomers(catalog).stream(), Stream.of(base.id()))
                .distinct()
                .toList();
        return rowsOf(base)
                .and("row_key > ?", lastKey)
                .query(database, "select row_key from data_row", "order by row_key limit " + limit)
                .map(row -> Rows.text(row, "row_key"))
                .all()
                .collectList()
                .flatMapMany(keys -> profiles(base.tenantId(), layers, keys, IdSpellings.in(catalog))
                        .flatMapIterable(found -> keys.stream()
                                .map(key -> requireNonNull(found.get(key)).under(key))
                                .toList()));
    }

    /** Some fields of a page of rows, in the order of their keys. Long text is cut, since only its sameness matters. */
    public static Query<AnalysisData.RowsFound> readColumns(Entity<DataSchema> schema, AnalysisData.RowsWanted wanted) {
        return rowsOf(schema)
                .and("row_key > ?", wanted.after())
                .and("hashtext(row_key) % ? = 0", wanted.oneIn())
                .query("""
            select row_key, (
                select coalesce(json_agg(case jsonb_typeof(data -> name) when 'string' then to_jsonb(left(data ->> name, 100))
                    when 'number' then data -> name when 'boolean' then data -> name end order by n), '[]')
                from unnest(:fields) with ordinality as field(name, n)) as fields
            from data_row""", "order by row_key limit :rows")
                .bind("fields", wanted.fields().toArray(String[]::new))
                .bind("rows", wanted.limit())
                .list(row -> Map.entry(
                        Rows.text(row, "row_key"),
                        Json.parse(Rows.text(row, "fields")).asArray()))
                .map(rows -> new AnalysisData.RowsFound(
                        rows.stream().map(Map.Entry::getValue).toList(),
                        rows.isEmpty() ? "" : rows.get(rows.size() - 1).getKey()));
    }

    /** For a schema whose rows are numbered. */
    Mono<Long> lastRowNumber(Entity<DataSchema> schema) {
        return rowsOf(schema)
                .query(database, "select coalesce(max(row_key::bigint), 0) as last from data_row", "")
                .map(row -> Rows.number(row, "last"))
                .one();
    }

    public Mono<Long> count(Entity<DataSchema> schema) {
        return rowsOf(schema).count(database, "data_row");
    }

    /** In the order in which they were first stored. */
    Flux<DataRow> page(Entity<DataSchema> schema, long offset, int limit) {
        return rowsOf(schema)
                .query(
                        database,
                        "select row_key, data::text from data_row",
                        "order by position offset :offset limit :limit")
                .bind("offset", offset)
                .bind("limit", limit)
                .map(row -> new DataRow(
                        Rows.text(row, "row_key"), inFieldOrder(schema.spec(), Json.parse(Rows.text(row, "data")))))
                .all();
    }

    /** Always in the same order, which owes nothing to that of the file. They are parsed away from the event loop. */
    public Flux<DataRow> shuffled(Entity<DataSchema> schema, int limit) {
        return rowsOf(schema)
                .query(database, "select row_key, data::text from data_row", "order by md5(row_key) limit :limit")
                .bind("limit", limit)
                .map(row -> Map.entry(Rows.text(row, "row_key"), Rows.text(row, "data")))
                .all()
                .publishOn(Schedulers.boundedElastic())
                .map(row -> new DataRow(row.getKey(), inFieldOrder(schema.spec(), Json.parse(row.getValue()))));
    }

    static Where rowsOf(Entity<DataSchema> schema) {
        return Where.tenant(schema.tenantId()).and("schema_id = ?", UUID.fromString(schema.id()));
    }

    private static ObjectNode inFieldOrder(DataSchema schema, JsonNode stored) {
        ObjectNode row = Json.object();
        schema.fields().forEach(field -> row.set(field.name(), stored.get(field.name())));
        return row;
    }
}
