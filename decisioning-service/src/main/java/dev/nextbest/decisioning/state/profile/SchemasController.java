package dev.nextbest.decisioning.state.profile;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogController;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.Patch;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.ImportNotes;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.catalog.schema.TypeChange;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/schemas")
@Tag(name = "Schemas")
class SchemasController extends CatalogController<DataSchema, SchemasController.SchemaView> {
    /** @param keyField null when the rows are numbered */
    record SchemaView(
            @JsonUnwrapped Entity<DataSchema> entity,
            @Nullable String keyField) {}

    private final SchemaEvolver evolver;
    private final Clock clock;

    SchemasController(CatalogStore store, SchemaEvolver evolver, Clock clock) {
        super(store, DataSchema.class, SchemaView.class);
        this.evolver = evolver;
        this.clock = clock;
    }

    /** A new type for a field of an imported schema also converts the stored values, which takes too long for the tenant's lock. */
    @Override
    @Requires(Access.EDITOR)
    public Mono<SchemaView> update(Caller caller, Patch<DataSchema> body) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog -> convertRows(new CatalogEdit(catalog, caller, clock.instant()), body))
                .then(Mono.defer(() -> store.edit(caller, edit -> view(apply(edit, body), edit.catalog()))));
    }

    /** A batch can be tried out and undone, which a conversion cannot. */
    @Override
    protected Entity<DataSchema> updateIn(CatalogEdit edit, Entity<DataSchema> before, ObjectNode fields) {
        Entity<DataSchema> after = edit.update(before, confirmed(before, fields));
        if (!after.spec().retypedSince(before.spec()).isEmpty()) {
            throw ApiException.badRequest(
                    "fields: a new type converts the stored values, so it cannot be part of a batch. Use PUT /schemas.");
        }
        return after;
    }

    /** @param trial is thrown away; it refuses whatever else is wrong with the change before any row is touched */
    private Mono<Void> convertRows(CatalogEdit trial, Patch<DataSchema> body) {
        Entity<DataSchema> before = trial.catalog().require(DataSchema.class, body.id(), false);
        ZoneId zone = TenantSettings.in(trial.catalog()).zone();
        return evolver.convert(
                before,
                apply(trial, body).spec().retypedSince(before.spec()).stream()
                        .map(field -> new TypeChange(
                                field, before.spec().importNotes().wordsOf(field.name()), null, zone))
                        .toList());
    }

    private Entity<DataSchema> apply(CatalogEdit edit, Patch<DataSchema> body) {
        Entity<DataSchema> before = edit.catalog().require(DataSchema.class, body.id(), false);
        return edit.update(before, confirmed(before, body.fields()));
    }

    /** A type that a person has set is no longer a guess. */
    private DataSchema confirmed(Entity<DataSchema> before, ObjectNode fields) {
        DataSchema after = input.update(before, fields);
        ImportNotes notes = after.importNotes();
        for (SchemaField field : after.inferred() ? after.fields() : List.<SchemaField>of()) {
            if (before.spec()
                    .field(field.name())
                    .filter(old -> old.dataType() == field.dataType())
                    .isEmpty()) {
                notes = notes.confirming(field.name());
            }
        }
        return after.withNotes(notes);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<SchemaView>> list(Caller caller, ListQuery query) {
        return pageNewestFirst(caller, query, schema -> true);
    }

    @Override
    protected SchemaView view(Entity<DataSchema> schema, Catalog catalog) {
        return new SchemaView(schema, schema.spec().key().map(SchemaField::name).orElse(null));
    }
}
