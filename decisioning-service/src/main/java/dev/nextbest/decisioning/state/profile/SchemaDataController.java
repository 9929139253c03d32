package dev.nextbest.decisioning.state.profile;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.Page;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Size;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.transaction.reactive.TransactionalOperator;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/schemas/{id}")
@Tag(name = "Schemas")
class SchemaDataController {
    record NewRows(@Size(min = 1, max = 10_000) List<ObjectNode> rows) {}

    /** @param skipped rows whose key already existed */
    record RowsAdded(long inserted, long skipped) {}

    /** @param keys each row's key, in the same order */
    record RowPage(long total, int limit, long offset, List<ObjectNode> rows, List<String> keys) {}

    private final CatalogStore store;
    private final DataRowStore rows;
    private final RowWriter writer;
    private final FieldStatistics statistics;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;

    SchemaDataController(
            CatalogStore store,
            DataRowStore rows,
            RowWriter writer,
            FieldStatistics statistics,
            TransactionalOperator transactions,
            Outbox outbox,
            Clock clock) {
        this.store = store;
        this.rows = rows;
        this.writer = writer;
        this.statistics = statistics;
        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
    }

    @GetMapping("/data")
    @Requires(Access.VIEWER)
    @Operation(summary = "List rows, in the order in which they were first stored")
    Mono<RowPage> list(
            Caller caller,
            @PathVariable String id,
            @RequestParam(defaultValue = "50") int limit,
            @RequestParam(defaultValue = "0") long offset) {
        int pageSize = Page.checkLimit(limit);
        Page.checkOffset(offset);
        return schema(caller, id)
                .flatMap(schema -> rows.page(schema, offset, pageSize)
                        .collectList()
                        .zipWhen(
                                page -> rows.count(schema),
                                (page, total) -> new RowPage(
                                        total,
                                        pageSize,
                                        offset,
                                        page.stream().map(DataRow::data).toList(),
                                        page.stream().map(DataRow::key).toList())));
    }

    @PostMapping("/data")
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Access.EDITOR)
    @Operation(summary = "Add rows", description = "A row whose key exists is skipped; `POST /schemas/import` updates.")
    Mono<RowsAdded> add(Caller caller, @PathVariable String id, @RequestBody NewRows body) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog -> add(
                        caller,
                        catalog.require(DataSchema.class, id, false),
                        body.rows(),
                        TenantSettings.in(catalog).zone()))
                .map(inserted -> new RowsAdded(inserted, body.rows().size() - inserted));
    }

    @GetMapping("/stats")
    @Requires(Access.VIEWER)
    @Operation(summary = "Describe each field's values")
    Mono<FieldStatistics.SchemaStats> describe(Caller caller, @PathVariable String id) {
        return schema(caller, id).flatMap(schema -> rows.count(schema).flatMap(total -> statistics.of(schema, total)));
    }

    private Mono<Long> add(Caller caller, Entity<DataSchema> schema, List<ObjectNode> given, ZoneId zone) {
        Mono<Long> lastRowNumber = schema.spec().key().isPresent() ? Mono.just(0L) : rows.lastRowNumber(schema);
        Mono<Long> insert = lastRowNumber
                .publishOn(Schedulers.parallel())
                .flatMap(last -> writer.insertNew(schema, new RowInput(schema.spec(), zone).read(given, last)));
        return writer.lock(schema)
                .then(rows.count(schema))
                .flatMap(before -> insert.delayUntil(inserted -> outbox.append(RowAudit.of(
                        caller,
                        "insert",
                        schema,
                        before,
                        inserted,
                        Json.object().put("rows", given.size()),
                        clock))))
                .as(transactions::transactional);
    }

    private Mono<Entity<DataSchema>> schema(Caller caller, String id) {
        return store.fresh(caller.tenantId()).map(catalog -> catalog.require(DataSchema.class, id, false));
    }
}
