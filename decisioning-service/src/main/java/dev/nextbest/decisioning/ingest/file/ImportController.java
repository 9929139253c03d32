package dev.nextbest.decisioning.ingest.file;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ErrorReply;
import dev.nextbest.common.error.Failures;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.Upload;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.http.MediaType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Schemas")
class ImportController {
    private static final String PATH = "/api/v1/schemas/import";
    private static final String STREAM_PATH = PATH + "/stream";
    private static final Duration PROGRESS_INTERVAL = Duration.ofMillis(250);

    private final ImportQueue queue;
    private final Importer importer;

    ImportController(ImportQueue queue, Importer importer) {
        this.queue = queue;
        this.importer = importer;
    }

    @PostMapping(PATH)
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Import a file of customers",
            description =
                    "CSV, TSV, JSON, JSON Lines, xlsx or Parquet, also in gzip or zip, up to 1 GB, raw or multipart. Bad rows are reported and the rest are stored.")
    Mono<ImportResult> run(Caller caller, ServerHttpRequest request) {
        return queue.receive(
                        request, upload -> start(caller, upload, progress -> {}).flux())
                .single();
    }

    @PostMapping(path = STREAM_PATH, produces = MediaType.TEXT_EVENT_STREAM_VALUE)
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Import a file, with progress",
            description = "Sends `progress` events `{phase, rows, totalRows}`, then one `result` or one `error` event.")
    @ApiResponse(
            responseCode = "200",
            description = "Server-sent events",
            content = @io.swagger.v3.oas.annotations.media.Content(mediaType = MediaType.TEXT_EVENT_STREAM_VALUE))
    Flux<ServerSentEvent<String>> stream(Caller caller, ServerHttpRequest request) {
        return queue.receive(request, upload -> {
            AtomicReference<ImportProgress> latest =
                    new AtomicReference<>(new ImportProgress(ImportProgress.Phase.READING, 0, null));
            Mono<ServerSentEvent<String>> outcome = start(caller, upload, latest::set)
                    .map(result -> event("result", result))
                    .onErrorResume(failure -> Mono.just(event(
                            "error",
                            ErrorReply.of(Failures.toRefusal(failure, caller.requestId()), caller.requestId()))));
            Flux<ServerSentEvent<String>> progress = Flux.interval(Duration.ZERO, PROGRESS_INTERVAL)
                    .onBackpressureDrop()
                    .map(tick -> event("progress", requireNonNull(latest.get())));
            return progress.mergeWith(outcome).takeUntil(event -> !"progress".equals(event.event()));
        });
    }

    @Bean
    static OpenApiCustomizer describeUploads() {
        return new UploadDescription(List.of(PATH, STREAM_PATH), ImportOptions.PARAMETERS);
    }

    /** Bad parameters are refused at once, before any event is sent. */
    private Mono<ImportResult> start(Caller caller, Upload upload, Consumer<ImportProgress> progress) {
        Importer.Job job = new Importer.Job(caller, upload.file(), ImportOptions.parse(upload.parameters()), progress);
        return queue.run(() -> importer.run(job));
    }

    private static ServerSentEvent<String> event(String name, Object data) {
        return ServerSentEvent.builder(Json.write(data)).event(name).build();
    }
}
