package dev.nextbest.decisioning.catalog.metric;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogController;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/behavioral-metrics")
@Tag(name = "Behavioural metrics", description = "`GET /customers/{id}/profile` shows a customer's values.")
class BehavioralMetricsController extends CatalogController<BehavioralMetric, BehavioralMetricsController.MetricView> {
    /** @param field how a condition names it */
    record MetricView(@JsonUnwrapped Entity<BehavioralMetric> entity, String field, List<String> warnings) {}

    BehavioralMetricsController(CatalogStore store) {
        super(store, BehavioralMetric.class, MetricView.class);
    }

    /** In a reply, which may be sent back, "field" is something else. So it is no plain alias. */
    @Override
    protected Entity<BehavioralMetric> createIn(CatalogEdit edit, ObjectNode fields) {
        fields.putIfAbsent("sourceField", fields.get("field"));
        return super.createIn(edit, fields);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<MetricView>> list(Caller caller, ListQuery query) {
        return pageNewestFirst(caller, query, metric -> true);
    }

    @Override
    protected MetricView view(Entity<BehavioralMetric> metric, Catalog catalog) {
        return new MetricView(
                metric,
                "metric." + Text.snakeCase(metric.spec().name()),
                metric.spec().warnings(catalog));
    }
}
