package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Ids;
import dev.nextbest.common.Sha256;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.ConcurrencyLimiter;
import dev.nextbest.common.web.Upload;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelFile;
import dev.nextbest.decisioning.catalog.model.ModelRegistry;
import dev.nextbest.decisioning.ml.onnx.OnnxSession;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxInspector;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.state.model.ModelFileStore;
import dev.nextbest.decisioning.state.model.OnnxTrial;
import dev.nextbest.decisioning.state.snapshot.HeavyWorkLimiter;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import io.swagger.v3.oas.models.media.Content;
import io.swagger.v3.oas.models.media.JsonSchema;
import io.swagger.v3.oas.models.media.MediaType;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.RequestBody;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

@RestController
@Tag(name = "Models")
class ModelImportController {
    private static final String PATH = "/api/v1/models/import";

    private static final Upload.Limit LIMIT =
            new Upload.Limit(OnnxInspector.MAX_BYTES, "The model's file is larger than the limit of 16 MB.");

    /** A file that has passed every check, and is yet to be stored. */
    private record Accepted(ModelFile file, OnnxInspector.Inspected inspected, List<String> warnings) {}

    private final ConcurrencyLimiter uploads =
            new ConcurrencyLimiter(8, 32, "Too many models are being imported. Try again shortly.");

    private final CatalogStore store;
    private final ModelFileStore files;
    private final AlgorithmModelsController models;
    private final HeavyWorkLimiter heavy;
    private final Clock clock;

    ModelImportController(
            CatalogStore store,
            ModelFileStore files,
            AlgorithmModelsController models,
            HeavyWorkLimiter heavy,
            Clock clock) {
        this.store = store;
        this.files = files;
        this.models = models;
        this.heavy = heavy;
        this.clock = clock;
    }

    @PostMapping(PATH)
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Import an ONNX model",
            description = "Up to 16 MB. It makes a model of the type `onnx_imported` in `/algorithm-models`.")
    Mono<ModelView> importModel(Caller caller, ServerHttpRequest request) {
        return Mono.using(
                () -> uploads.enter(caller.tenantId()),
                entered -> Upload.receive(request, LIMIT, upload -> create(caller, upload))
                        .single(),
                uploads::leave);
    }

    /** The handler reads the request itself, so springdoc cannot see its body. */
    @Bean
    static OpenApiCustomizer describeModelImport() {
        Schema<?> form = new JsonSchema()
                .types(Set.of("object"))
                .addProperty("file", text("The ONNX file").format("binary"))
                .addProperty("name", text("The model's name"))
                .addProperty("key", text("By default made from the name"))
                .addProperty("description", text("Free text"))
                .addProperty("status", text("By default draft"))
                .addProperty("featureNames", text("A JSON list of fields as in a condition, in the model's order"))
                .addProperty("featureDefaults", text("A JSON object with the values for missing features"))
                .addProperty("positiveClass", text("The class whose probability is the propensity; by default 1"));
        form.setRequired(List.of("file", "name", "featureNames"));
        return document -> requireNonNull(document.getPaths().get(PATH))
                .getPost()
                .setRequestBody(new RequestBody()
                        .required(true)
                        .content(new Content().addMediaType("multipart/form-data", new MediaType().schema(form))));
    }

    private static Schema<?> text(String description) {
        return new JsonSchema().types(Set.of("string")).description(description);
    }

    private Mono<ModelView> create(Caller caller, Upload upload) {
        ModelImport form = ModelImport.of(upload.parameters());
        return ModelRegistry.ensureDefault(store, caller)
                .flatMap(catalog -> heavy.run(Mono.fromCallable(
                                () -> check(upload, form, new CatalogEdit(catalog, caller, Timestamps.now(clock))))
                        .subscribeOn(Schedulers.boundedElastic())))
                .flatMap(accepted -> save(caller, form, accepted)
                        .flatMap(model -> models.get(caller, model.id(), false))
                        .doOnNext(view -> view.warnings().addAll(accepted.warnings())));
    }

    /** From the cheapest check to the dearest. The file reaches this process's runtime last. */
    private static Accepted check(Upload upload, ModelImport form, CatalogEdit rehearsal)
            throws IOException, InterruptedException {
        byte[] content = Files.readAllBytes(upload.file());
        if (content.length == 0) {
            throw ApiException.badRequest("file is required, and must not be empty.");
        }
        OnnxInspector.Inspected inspected =
                OnnxInspector.inspect(content, form.featureNames().size());
        ModelFile file = new ModelFile(
                Ids.next(),
                Text.storable(Text.shorten(upload.fileName(), 255)),
                content.length,
                HexFormat.of().formatHex(Sha256.of(content)),
                inspected.signature());
        AlgorithmModel model =
                rehearsal.create(form.toModel(file, rehearsal.catalog())).spec();
        OnnxTrial.run(inspected.model());
        try (OnnxSession session = OnnxSession.open(inspected.model())) {
            model.binding().orElseThrow().checkOutput(session);
            return new Accepted(file, inspected, List.of());
        } catch (ScoringFailure failure) {
            return new Accepted(
                    file,
                    inspected,
                    List.of("It cannot score a customer whose features are missing. Set featureDefaults. "
                            + failure.getMessage()));
        }
    }

    private Mono<Entity<AlgorithmModel>> save(Caller caller, ModelImport form, Accepted accepted) {
        ModelFile file = accepted.file();
        return files.add(caller.tenantId(), file.id(), accepted.inspected().model())
                .then(store.edit(caller, edit -> edit.create(form.toModel(file, edit.catalog()))))
                .onErrorResume(
                        ApiException.class,
                        refusal -> files.removeIfUnused(caller.tenantId(), file.id())
                                .then(Mono.error(refusal)));
    }
}
