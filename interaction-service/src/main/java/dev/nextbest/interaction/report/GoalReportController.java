package dev.nextbest.interaction.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.interaction.goal.Goal;
import dev.nextbest.interaction.goal.GoalTotals;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Reports")
class GoalReportController {
    record GoalRow(
            String goalId,
            @Nullable String name,
            @JsonUnwrapped GoalTotals.Split conversions) {}

    record GoalReport(String from, String to, String timezone, GoalTotals.Split total, List<GoalRow> data) {}

    private final ReportReader reports;
    private final GoalTotals totals;
    private final CatalogStore store;

    GoalReportController(ReportReader reports, GoalTotals totals, CatalogStore store) {
        this.reports = reports;
        this.totals = totals;
        this.store = store;
    }

    @GetMapping("/api/v1/reports/goals")
    @Requires(Access.VIEWER)
    @Operation(summary = "Each goal's conversions and revenue, credited to an offer and organic")
    Mono<GoalReport> get(Caller caller, TimeRange range) {
        return reports.days(caller.tenantId(), range)
                .flatMap(days -> totals.between(caller.tenantId(), days.first(), days.last(), days.zone())
                        .zipWith(
                                store.fresh(caller.tenantId()),
                                (byGoal, catalog) -> new GoalReport(
                                        days.first().toString(),
                                        days.last().toString(),
                                        days.zone().getId(),
                                        byGoal.values().stream().reduce(GoalTotals.Split.NONE, GoalTotals.Split::plus),
                                        rows(byGoal, catalog.readable()))));
    }

    /** A deleted goal is listed while it has conversions. */
    private static List<GoalRow> rows(Map<String, GoalTotals.Split> byGoal, Catalog catalog) {
        return Stream.concat(
                        catalog.live(Goal.class).map(Entity::id),
                        byGoal.keySet().stream().sorted())
                .distinct()
                .map(id -> new GoalRow(
                        id,
                        catalog.find(id).map(goal -> goal.spec().name()).orElse(null),
                        byGoal.getOrDefault(id, GoalTotals.Split.NONE)))
                .toList();
    }
}
