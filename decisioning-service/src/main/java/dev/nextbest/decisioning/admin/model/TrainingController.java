package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.state.snapshot.HeavyWorkLimiter;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.ModelAdminService;
import dev.nextbest.decisioning.training.ModelVersionStore;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.time.Clock;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/algorithm-models/{id}")
@Tag(name = "Models")
class TrainingController {
    enum TrainingSource {
        HISTORY,
        SCHEMA
    }

    /**
     * @param source by default the schema if the model has a target, and otherwise history
     * @param limit how many of the newest decisions and other occasions, or how many rows
     */
    record TrainingRequest(
            @Nullable TrainingSource source,
            @Default("100000") @Min(1) @Max(100_000) int limit) {}

    record ModelRollback(@JsonAlias("version") @Min(0) long modelVersion) {}

    /** @param data the saved ones, newest first */
    record VersionList(ModelVersionStore.ModelVersion current, List<ModelVersionStore.ModelVersion> data) {}

    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final ModelAdminService modelAdmin;
    private final BatchTrainer batchTrainer;
    private final ModelVersionStore versions;
    private final ModelViewBuilder views;
    private final HeavyWorkLimiter heavy;
    private final Clock clock;

    TrainingController(
            CatalogStore store,
            SnapshotCache snapshots,
            ModelAdminService modelAdmin,
            BatchTrainer batchTrainer,
            ModelVersionStore versions,
            ModelViewBuilder views,
            HeavyWorkLimiter heavy,
            Clock clock) {
        this.store = store;
        this.snapshots = snapshots;
        this.modelAdmin = modelAdmin;
        this.batchTrainer = batchTrainer;
        this.versions = versions;
        this.views = views;
        this.heavy = heavy;
        this.clock = clock;
    }

    @PostMapping("/train")
    @Requires(Access.EDITOR)
    @Operation(summary = "Train it afresh, on history or on a schema's target column")
    Mono<ModelView> train(
            Caller caller, @PathVariable String id, @RequestBody(required = false) @Nullable TrainingRequest body) {
        TrainingRequest request =
                requireNonNullElseGet(body, () -> Binder.bindStored(Json.object(), TrainingRequest.class));
        return store.fresh(caller.tenantId())
                .flatMap(catalog -> {
                    Entity<AlgorithmModel> model = catalog.require(AlgorithmModel.class, id, false);
                    model.spec().requireTrainedHere();
                    if (request.source() == null
                            ? model.spec().targetField() != null
                            : request.source() == TrainingSource.SCHEMA) {
                        Entity<DataSchema> schema = model.spec().targetSchema(catalog);
                        return replace(
                                caller,
                                model,
                                "train",
                                step -> batchTrainer
                                        .onSchema(model, schema, request.limit())
                                        .flux());
                    }
                    return snapshots
                            .current(caller.tenantId())
                            .flatMap(snapshot -> replace(
                                    caller,
                                    model,
                                    "train",
                                    step -> batchTrainer.onHistory(model, snapshot, step, request.limit())));
                })
                .then(markTrained(caller, id, true));
    }

    @PostMapping("/reset-learning")
    @Requires(Access.EDITOR)
    @Operation(summary = "Make it forget all that it has learned", description = "What it knew is saved as a version.")
    Mono<ModelView> reset(Caller caller, @PathVariable String id) {
        return trainedHere(caller, id)
                .zipWith(snapshots.fresh(caller.tenantId()))
                .flatMap(found -> replace(
                        caller,
                        found.getT1(),
                        "reset",
                        step -> Flux.fromIterable(BatchTrainer.blank(found.getT1(), found.getT2(), clock.millis()))))
                .then(markTrained(caller, id, false));
    }

    @GetMapping("/versions")
    @Requires(Access.VIEWER)
    @Operation(summary = "Its present state and the ten newest saved ones")
    Mono<VersionList> versions(Caller caller, @PathVariable String id, TimeRange range) {
        return find(caller, id)
                .flatMap(model -> views.state(model)
                        .zipWith(
                                versions.saved(caller.tenantId(), ModelPlan.of(model))
                                        .collectList(),
                                (state, saved) -> new VersionList(
                                        ModelVersionStore.ModelVersion.of(state, null, null),
                                        range.select(saved, version -> requireNonNull(version.savedAt())))));
    }

    @PostMapping("/versions")
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Access.EDITOR)
    @Operation(summary = "Save its present state")
    Mono<VersionList> save(Caller caller, @PathVariable String id) {
        return trainedHere(caller, id)
                .flatMap(model -> heavy.run(modelAdmin.save(caller, model)))
                .then(versions(caller, id, TimeRange.ALL));
    }

    @PostMapping("/rollback")
    @Requires(Access.EDITOR)
    @Operation(summary = "Go back to a saved version, and learn on from there")
    Mono<ModelView> rollBack(Caller caller, @PathVariable String id, @RequestBody ModelRollback body) {
        return trainedHere(caller, id)
                .delayUntil(model -> heavy.run(versions.open(
                                caller.tenantId(), ModelPlan.of(model), body.modelVersion())
                        .doOnNext(learner -> learner.listenFrom(clock.millis()))
                        .flatMap(learner -> modelAdmin.replace(caller, model, "rollback", step -> Flux.just(learner)))))
                .flatMap(views::of);
    }

    private Mono<Void> replace(
            Caller caller, Entity<AlgorithmModel> model, String action, LongFunction<Flux<Learner>> successors) {
        return heavy.run(modelAdmin.replace(caller, model, action, successors));
    }

    private Mono<ModelView> markTrained(Caller caller, String id, boolean trained) {
        return store.edit(caller, edit -> {
                    Entity<AlgorithmModel> model = edit.catalog().require(AlgorithmModel.class, id, false);
                    return edit.update(model, model.spec().trainedAt(trained ? edit.now() : null));
                })
                .flatMap(views::of);
    }

    private Mono<Entity<AlgorithmModel>> find(Caller caller, String id) {
        return store.fresh(caller.tenantId()).map(catalog -> catalog.require(AlgorithmModel.class, id, false));
    }

    private Mono<Entity<AlgorithmModel>> trainedHere(Caller caller, String id) {
        return find(caller, id).doOnNext(model -> model.spec().requireTrainedHere());
    }
}
