package dev.nextbest.decisioning.state.metric;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogController;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import dev.nextbest.decisioning.catalog.metric.BehavioralMetric;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/behavioral-metrics")
@Tag(name = "Behavioural metrics", description = "`GET /customers/{id}/profile` shows a customer's values.")
class BehavioralMetricsController extends CatalogController<BehavioralMetric, BehavioralMetricsController.MetricView> {
    /**
     * @param field how a condition names it
     * @param backfill how much of the past a metric over events has counted; null for one over outcomes
     */
    record MetricView(
            @JsonUnwrapped Entity<BehavioralMetric> entity,
            String field,
            MetricStates.@Nullable Backfill backfill,
            List<String> warnings)
            implements WithWarnings {
        MetricView among(Map<UUID, MetricStates.Backfill> backfills) {
            return entity.spec().overEvents()
                    ? new MetricView(
                            entity,
                            field,
                            backfills.getOrDefault(
                                    new EventMetricPlan(entity.id(), entity.spec()).stateId(),
                                    MetricStates.Backfill.WAITING),
                            warnings)
                    : this;
        }
    }

    private final MetricStates states;

    BehavioralMetricsController(CatalogStore store, MetricStates states) {
        super(store, BehavioralMetric.class, MetricView.class);
        this.states = states;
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
        return pageNewestFirst(caller, query, metric -> true)
                .zipWith(
                        states.backfills(caller.tenantId()),
                        (page, backfills) -> page.map(view -> view.among(backfills)));
    }

    @Override
    protected MetricView view(Entity<BehavioralMetric> metric, Catalog catalog) {
        return new MetricView(
                metric,
                "metric." + Text.snakeCase(metric.spec().name()),
                null,
                new ArrayList<>(metric.spec().warnings(catalog)));
    }

    @Override
    protected Mono<MetricView> completed(MetricView view) {
        return states.backfills(view.entity().tenantId()).map(view::among);
    }
}
