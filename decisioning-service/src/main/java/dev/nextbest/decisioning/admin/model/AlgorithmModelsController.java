package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.catalog.ByIdCatalogController;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.Patch;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelRegistry;
import dev.nextbest.decisioning.catalog.model.RegistryStatus;
import dev.nextbest.decisioning.catalog.schema.KnownFields;
import dev.nextbest.decisioning.state.model.EndpointCredentials;
import dev.nextbest.decisioning.training.TrainingQueue;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import io.swagger.v3.oas.models.media.JsonSchema;
import io.swagger.v3.oas.models.media.Schema;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/algorithm-models")
@Tag(name = "Models")
class AlgorithmModelsController extends ByIdCatalogController<AlgorithmModel, ModelView> {
    private static final String AUTH_CONFIG = "authConfig";

    record Promotion(@JsonAlias({"registryStatus", "to"}) RegistryStatus toStatus) {}

    private final EndpointCredentials credentials;
    private final ModelViewBuilder views;
    private final TrainingQueue trainingQueue;

    AlgorithmModelsController(
            EndpointCredentials credentials, CatalogStore store, ModelViewBuilder views, TrainingQueue trainingQueue) {
        super(store, AlgorithmModel.class, ModelView.class);
        this.credentials = credentials;
        this.views = views;
        this.trainingQueue = trainingQueue;
    }

    /** It is taken out of the body before that is bound, so springdoc cannot see it. */
    @Bean
    static OpenApiCustomizer describeEndpointLogin() {
        return document -> Stream.of("AlgorithmModelDraft", "AlgorithmModelPatch")
                .forEach(name -> {
                    Schema<?> body =
                            requireNonNull(document.getComponents().getSchemas().get(name));
                    body.addProperty(
                            AUTH_CONFIG,
                            new JsonSchema()
                                    .types(Set.of("object", "null"))
                                    .description(
                                            "Only for an external_endpoint. It is never returned, and null removes it.")
                                    .addProperty("token", new JsonSchema().types(Set.of("string"))));
                });
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first", description = "Every tenant has the adaptive model `default`.")
    Mono<Page<ModelView>> list(Caller caller, ListQuery query) {
        return ModelRegistry.ensureDefault(store, caller)
                .then(pageNewestFirst(caller, query, model -> true))
                .flatMap(page -> Flux.fromIterable(page.data())
                        .concatMap(this::learned)
                        .collectList()
                        .map(data -> new Page<>(data, page.pagination())));
    }

    @Override
    @Requires(Access.VIEWER)
    public Mono<ModelView> get(Caller caller, String id, boolean includeDeleted) {
        return super.get(caller, id, includeDeleted).flatMap(this::learned);
    }

    @Override
    protected Mono<Function<CatalogEdit, Entity<AlgorithmModel>>> creation(Caller caller, ObjectNode fields) {
        return ModelRegistry.ensureDefault(store, caller).then(super.creation(caller, fields));
    }

    @Override
    protected Mono<Void> afterUpdate(Caller caller) {
        return trainingQueue.wakeTrainer(caller.tenantId()).then();
    }

    @Override
    @Requires(Access.EDITOR)
    public Mono<ModelView> update(Caller caller, Patch<AlgorithmModel> body) {
        return super.update(caller, body).flatMap(this::learned);
    }

    @PostMapping("/{id}/promote")
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Move it to another registryStatus",
            description = "The champion serves every flow that names no model.")
    Mono<ModelView> promote(Caller caller, @PathVariable String id, @RequestBody Promotion body) {
        return store.edit(
                        caller,
                        edit -> ModelRegistry.move(
                                edit, edit.catalog().require(AlgorithmModel.class, id, false), body.toStatus()))
                .flatMap(views::of);
    }

    @Override
    protected Entity<AlgorithmModel> createIn(CatalogEdit edit, ObjectNode fields) {
        AlgorithmModel model = input.create(settingsIn(fields));
        return edit.create(credentials.applyTo(edit.caller().tenantId(), model, null, fields.get(AUTH_CONFIG)));
    }

    @Override
    protected Entity<AlgorithmModel> updateIn(CatalogEdit edit, Entity<AlgorithmModel> before, ObjectNode fields) {
        AlgorithmModel model = input.update(before, settingsIn(fields));
        return edit.update(
                before, credentials.applyTo(before.tenantId(), model, before.spec(), fields.get(AUTH_CONFIG)));
    }

    /** A reply may be sent back, but weights that someone means to load must not be dropped in silence. */
    private static ObjectNode settingsIn(ObjectNode fields) {
        if (fields.path("modelState").propertyNames().stream().anyMatch(name -> !name.equals("arms"))) {
            throw ApiException.badRequest(
                    "modelState cannot be set. Train the model, or write your own points as a scorecard.");
        }
        return fields.deepCopy().without(AUTH_CONFIG);
    }

    /** Without what it has learned, which takes a query; {@link #learned} adds that. */
    @Override
    protected ModelView view(Entity<AlgorithmModel> model, Catalog catalog) {
        ModelView bare = ModelView.of(model);
        bare.warnings()
                .addAll(KnownFields.in(catalog)
                        .warnings(Stream.concat(
                                model.spec().comparisons().map(Comparison::field),
                                model.spec().fieldsRead())));
        return bare;
    }

    private Mono<ModelView> learned(ModelView bare) {
        return views.complete(bare);
    }
}
