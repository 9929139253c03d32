package dev.nextbest.decisioning.state.experiment;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.flow.FlowVersion;
import dev.nextbest.decisioning.catalog.flow.UpliftPlan;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Decision flows")
class UpliftController {
    private static final int QINI_POINTS = 20;

    private final CatalogStore store;
    private final EnrolmentStore enrolments;

    UpliftController(CatalogStore store, EnrolmentStore enrolments) {
        this.store = store;
        this.enrolments = enrolments;
    }

    @GetMapping("/api/v1/decision-flows/{id}/uplift")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "What an uplift flow has added over its control group, with a Qini curve",
            description = "For the goal and the control share of its latest published version.")
    Mono<UpliftResults> uplift(Caller caller, @PathVariable String id) {
        return store.fresh(caller.tenantId()).flatMap(catalog -> {
            String flowId = catalog.require(DecisionFlow.class, id, false).id();
            UpliftPlan plan = FlowVersion.latest(flowId, catalog)
                    .flatMap(UpliftPlan::of)
                    .orElseThrow(
                            () -> ApiException.conflict("This flow is not published with the score method uplift."));
            return enrolments
                    .totals(caller.tenantId(), plan.split())
                    .zipWhen(
                            totals -> enrolments.byScore(caller.tenantId(), plan.split(), QINI_POINTS),
                            (totals, quantiles) -> UpliftResults.of(plan, totals, quantiles));
        });
    }
}
