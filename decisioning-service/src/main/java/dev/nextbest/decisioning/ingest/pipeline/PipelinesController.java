package dev.nextbest.decisioning.ingest.pipeline;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogController;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.ActorType;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.job.Job;
import dev.nextbest.common.job.JobQueue;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.ingest.connector.Connector;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/pipelines")
@Tag(name = "Pipelines")
class PipelinesController extends CatalogController<DataPipeline, PipelinesController.PipelineView> {
    /** @param continuous it reads its Kafka topic all the time */
    record PipelineView(
            @JsonUnwrapped Entity<DataPipeline> entity,
            @Nullable Ref connector,
            @Nullable Ref schema,
            boolean continuous,
            List<String> warnings)
            implements WithWarnings {}

    enum Trigger {
        MANUAL,
        SCHEDULE,
        CONTINUOUS
    }

    record PipelineRun(
            @JsonUnwrapped Job.JobSummary job,
            String pipelineId,
            Trigger trigger,
            @JsonUnwrapped RowCounts counts) {
        static PipelineRun of(Job job) {
            Trigger once = job.caller().identity().actorType() == ActorType.SERVICE ? Trigger.SCHEDULE : Trigger.MANUAL;
            return new PipelineRun(
                    job.summary(),
                    job.input().path("pipelineId").asString(),
                    job.kind().equals(PipelineRunner.CONTINUOUS) ? Trigger.CONTINUOUS : once,
                    Binder.bindStored(job.state(), RowCounts.class));
        }
    }

    private final JobQueue jobs;

    PipelinesController(CatalogStore store, JobQueue jobs) {
        super(store, DataPipeline.class, PipelineView.class);
        this.jobs = jobs;
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<PipelineView>> list(Caller caller, ListQuery query) {
        return pageNewestFirst(caller, query, pipeline -> true);
    }

    @PostMapping("/{id}/run")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @Requires(Access.EDITOR)
    @Operation(summary = "Run it now", description = "If it is running already, the reply is that run.")
    Mono<PipelineRun> run(Caller caller, @PathVariable String id) {
        return store.fresh(caller.tenantId())
                .map(catalog -> catalog.require(DataPipeline.class, id, false))
                .flatMap(pipeline -> jobs.submit(caller, PipelineRunner.request(PipelineRunner.ONCE, id)))
                .switchIfEmpty(Mono.defer(() -> jobs.page(runsOf(caller, id), 1, null)
                        .map(page -> page.data().get(0))))
                .map(PipelineRun::of);
    }

    @GetMapping("/{id}/runs")
    @Requires(Access.VIEWER)
    @Operation(summary = "List its runs of the last 30 days, newest first")
    Mono<Page<PipelineRun>> runs(
            Caller caller,
            @PathVariable String id,
            TimeRange range,
            @RequestParam(defaultValue = "25") int limit,
            @RequestParam(required = false) @Nullable String cursor) {
        return store.fresh(caller.tenantId())
                .map(catalog -> catalog.require(DataPipeline.class, id, true))
                .then(jobs.page(range.restrict(runsOf(caller, id), "created_at"), Page.checkLimit(limit), cursor))
                .map(page -> page.map(PipelineRun::of));
    }

    @GetMapping("/{id}/runs/{runId}")
    @Requires(Access.VIEWER)
    @Operation(summary = "Read a run, with its row errors")
    Mono<PipelineRun> readRun(Caller caller, @PathVariable String id, @PathVariable String runId) {
        return jobs.require(runsOf(caller, id), runId).map(PipelineRun::of);
    }

    @Override
    protected PipelineView view(Entity<DataPipeline> entity, Catalog catalog) {
        DataPipeline pipeline = entity.spec();
        return new PipelineView(
                entity,
                catalog.ref(pipeline.connectorId()),
                catalog.ref(pipeline.schemaId()),
                pipeline.streams(catalog.require(Connector.class, pipeline.connectorId(), true)
                        .spec()),
                new ArrayList<>(pipeline.warnings(catalog.require(DataSchema.class, pipeline.schemaId(), true)
                        .spec())));
    }

    private static Where runsOf(Caller caller, String pipelineId) {
        return Where.tenant(caller.tenantId()).and("subject_id = ? and kind like 'pipeline%'", pipelineId);
    }
}
