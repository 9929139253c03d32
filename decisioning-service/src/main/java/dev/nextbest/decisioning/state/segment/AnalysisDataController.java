package dev.nextbest.decisioning.state.segment;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.diagnostics.AnalysisData;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import io.swagger.v3.oas.annotations.Hidden;
import java.util.List;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Gives the AI service's analyzers rows to cluster, and the true sizes of the segments that they propose. */
@Hidden
@RestController
class AnalysisDataController {
    private record Filters(List<Condition> filterRules) {}

    private final CatalogStore store;
    private final JdbcTransactions jdbc;
    private final SegmentCounter counter;

    AnalysisDataController(CatalogStore store, JdbcTransactions jdbc, SegmentCounter counter) {
        this.store = store;
        this.jdbc = jdbc;
        this.counter = counter;
    }

    @PostMapping(AnalysisData.ROWS_PATH)
    @Requires(Access.EDITOR)
    Mono<AnalysisData.RowsFound> rows(Caller caller, @RequestBody AnalysisData.RowsWanted wanted) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog -> jdbc.query(
                        DataRowStore.readColumns(catalog.require(DataSchema.class, wanted.schemaId(), false), wanted)));
    }

    @PostMapping(AnalysisData.COUNTS_PATH)
    @Requires(Access.EDITOR)
    Mono<AnalysisData.Counts> counts(Caller caller, @RequestBody AnalysisData.CountsWanted wanted) {
        List<Criterion> criteria = wanted.filters().stream()
                .map(filters ->
                        Segment.criterion(Binder.bindInput(Json.object().set("filterRules", filters), Filters.class)
                                .filterRules()))
                .toList();
        return store.fresh(caller.tenantId())
                .flatMap(catalog ->
                        counter.count(catalog.require(DataSchema.class, wanted.schemaId(), false), criteria, catalog))
                .map(AnalysisData.Counts::new);
    }
}
