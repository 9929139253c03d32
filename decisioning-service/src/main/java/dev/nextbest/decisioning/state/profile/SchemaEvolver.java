package dev.nextbest.decisioning.state.profile;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.ImportNotes;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.catalog.schema.TypeChange;
import dev.nextbest.files.value.ExportArtifact;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Changes a schema together with what its rows store. */
@Component
public class SchemaEvolver {
    private static final int PAGE = 5000;

    private record StoredValue(String key, String json) {}

    private record Converted(String key, String before, String after) {}

    private final CatalogStore store;
    private final RowWriter writer;
    private final DatabaseClient database;
    private final TransactionalOperator transactions;

    SchemaEvolver(CatalogStore store, RowWriter writer, DatabaseClient database, TransactionalOperator transactions) {
        this.store = store;
        this.writer = writer;
        this.database = database;
        this.transactions = transactions;
    }

    /** Creates or updates it. It is a 409 if someone else has changed it since it was {@code plannedOn}. */
    public Mono<Entity<DataSchema>> save(Caller caller, Optional<DataSchema> plannedOn, DataSchema planned) {
        return store.edit(caller, edit -> {
            Optional<Entity<DataSchema>> current = DataSchema.named(planned.name(), edit.catalog());
            if (current.isPresent() && Json.write(current.get().spec()).equals(Json.write(planned))) {
                return current.get();
            }
            if (!current.map(Entity::spec).equals(plannedOn)) {
                throw ApiException.conflict(
                        "The schema %s changed meanwhile. Send the data again.".formatted(Text.quote(planned.name())));
            }
            return current.map(before -> edit.update(before, planned)).orElseGet(() -> edit.create(planned));
        });
    }

    /** Notes what exporters have added to keys: these, and what the schema's stored keys have. */
    public Mono<Entity<DataSchema>> noteArtifacts(
            Caller caller, Entity<DataSchema> schema, Collection<ExportArtifact> seen) {
        return writer.storedArtifacts(schema).flatMap(stored -> {
            ImportNotes notes = schema.spec().importNotes();
            if (notes.withArtifacts(stored).withArtifacts(seen).equals(notes)) {
                return Mono.just(schema);
            }
            return store.edit(caller, edit -> {
                Entity<DataSchema> current = edit.catalog().require(DataSchema.class, schema.id(), false);
                return edit.update(
                        current,
                        current.spec()
                                .withNotes(current.spec()
                                        .importNotes()
                                        .withArtifacts(stored)
                                        .withArtifacts(seen)));
            });
        });
    }

    /**
     * Converts all stored values or, with a 400, none. Call it before the schema is saved: should that then fail, the
     * conversion is repeated with the next attempt.
     */
    public Mono<Void> convert(Entity<DataSchema> schema, List<TypeChange> changes) {
        if (changes.isEmpty()) {
            return Mono.empty();
        }
        return writer.lock(schema)
                .thenMany(Flux.fromIterable(changes))
                .concatMap(change ->
                        conversions(schema, change).concatMap(page -> write(schema, change.field(), page), 1))
                .then()
                .as(transactions::transactional);
    }

    /** Fails as {@link #convert} would, and changes nothing. */
    public Mono<Void> check(Entity<DataSchema> schema, List<TypeChange> changes) {
        return Flux.fromIterable(changes)
                .concatMap(change -> conversions(schema, change))
                .then();
    }

    private Flux<List<Converted>> conversions(Entity<DataSchema> schema, TypeChange change) {
        return valuesAfter(schema, change.field(), "")
                .expand(page -> page.size() < PAGE
                        ? Mono.empty()
                        : valuesAfter(schema, change.field(), page.get(PAGE - 1).key()))
                .publishOn(Schedulers.boundedElastic(), 1)
                .map(page -> page.stream()
                        .map(value -> converted(value, change))
                        .filter(value -> !value.after().equals(value.before()))
                        .toList());
    }

    private static Converted converted(StoredValue value, TypeChange change) {
        try {
            return new Converted(value.key(), value.json(), Json.write(change.convert(Json.parse(value.json()))));
        } catch (BadValueException bad) {
            throw ApiException.badRequest(
                    "The field %s cannot become %s, because of the stored row %s: %s Correct that row first."
                            .formatted(
                                    Text.quote(bad.field()),
                                    Text.lower(change.field().dataType()),
                                    Text.quote(value.key()),
                                    bad.getMessage()));
        }
    }

    private Mono<List<StoredValue>> valuesAfter(Entity<DataSchema> schema, SchemaField field, String lastKey) {
        return DataRowStore.rowsOf(schema)
                .and("row_key > ?", lastKey)
                .query(
                        database,
                        "select row_key, (data -> :field)::text as json from data_row",
                        "and data -> :field <> 'null' order by row_key limit " + PAGE)
                .bind("field", field.name())
                .map(row -> new StoredValue(Rows.text(row, "row_key"), Rows.text(row, "json")))
                .all()
                .collectList();
    }

    /** A change of one customer does not wait for the schema's lock, so a value that has changed since is left alone. */
    private Mono<Void> write(Entity<DataSchema> schema, SchemaField field, List<Converted> page) {
        return database.sql("""
                        update data_row set data = jsonb_set(data, array[:field::text], after::jsonb)
                        from unnest(:keys, :befores, :afters) as changed(key, before, after)
                        where schema_id = :schema and row_key = any(:keys) and row_key = key and data -> :field = before::jsonb""")
                .bind("schema", UUID.fromString(schema.id()))
                .bind("field", field.name())
                .bind("keys", page.stream().map(Converted::key).toArray(String[]::new))
                .bind("befores", page.stream().map(Converted::before).toArray(String[]::new))
                .bind("afters", page.stream().map(Converted::after).toArray(String[]::new))
                .then();
    }
}
