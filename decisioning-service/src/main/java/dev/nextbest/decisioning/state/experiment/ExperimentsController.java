package dev.nextbest.decisioning.state.experiment;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.ByIdCatalogController;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import dev.nextbest.decisioning.catalog.experiment.Experiment;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/experiments")
@Tag(name = "Experiments")
class ExperimentsController extends ByIdCatalogController<Experiment, ExperimentsController.ExperimentView> {
    record ExperimentView(
            @JsonUnwrapped Entity<Experiment> experiment,
            @Nullable Ref championModel) {}

    private final EnrolmentStore enrolments;

    ExperimentsController(CatalogStore store, EnrolmentStore enrolments) {
        super(store, Experiment.class, ExperimentView.class);
        this.enrolments = enrolments;
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<ExperimentView>> list(
            Caller caller, ListQuery query, @RequestParam(required = false) @Nullable String status) {
        return pageNewestFirst(caller, query, experiment -> matches(status, Text.lower(experiment.status())));
    }

    @GetMapping("/{id}/results")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "Rates, value and lift by customer",
            description = "The id `holdout` stands for the tenant's `holdoutPercentage`.")
    Mono<ExperimentResults> results(Caller caller, @PathVariable String id) {
        return store.fresh(caller.tenantId()).flatMap(catalog -> {
            if (id.equals(ExperimentSplit.TENANT_HOLDOUT)) {
                return results(caller, ExperimentSplit.ofTenant(TenantSettings.in(catalog)));
            }
            Entity<Experiment> experiment = catalog.require(Experiment.class, id, false);
            return results(caller, ExperimentSplit.of(experiment, catalog));
        });
    }

    private Mono<ExperimentResults> results(Caller caller, ExperimentSplit split) {
        return enrolments.totals(caller.tenantId(), split).map(totals -> ExperimentResults.of(split, totals));
    }

    @Override
    protected Entity<Experiment> createIn(CatalogEdit edit, ObjectNode fields) {
        Experiment experiment = input.create(fields);
        if (edit.catalog()
                .live(Experiment.class)
                .anyMatch(other -> other.spec().key().equals(experiment.key()))) {
            throw ApiException.badRequest("Another experiment with the key %s already exists. Choose a different key."
                    .formatted(Text.quote(experiment.key())));
        }
        requireFlowIfNew(experiment, null, edit.catalog());
        return edit.create(experiment.following(null, edit.now()));
    }

    @Override
    protected Entity<Experiment> updateIn(CatalogEdit edit, Entity<Experiment> before, ObjectNode fields) {
        Experiment experiment = input.update(before, fields);
        requireFlowIfNew(experiment, before.spec().decisionFlowKey(), edit.catalog());
        return edit.update(before, experiment.following(before.spec(), edit.now()));
    }

    @Override
    protected ExperimentView view(Entity<Experiment> experiment, Catalog catalog) {
        return new ExperimentView(experiment, catalog.ref(experiment.spec().championModelId()));
    }

    /** It is checked here because flows depend on experiments, and so an experiment may not know them. */
    private static void requireFlowIfNew(Experiment experiment, @Nullable String keyBefore, Catalog catalog) {
        String key = experiment.decisionFlowKey();
        if (key != null && !key.equals(keyBefore)) {
            DecisionFlow.requireKey(key, catalog);
        }
    }
}
