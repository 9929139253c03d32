package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Customers")
class ConsentImportController {
    private static final String PATH = "/api/v1/consent/import";

    private final ImportQueue queue;
    private final ConsentImporter importer;

    ConsentImportController(ImportQueue queue, ConsentImporter importer) {
        this.queue = queue;
        this.importer = importer;
    }

    @PostMapping(PATH)
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Import a file of opt-outs",
            description =
                    "A file as for `POST /schemas/import`, with the columns `customer_id`, and optionally `channel` (default `all`) and `allowed` (default false).")
    Mono<ConsentImporter.ConsentImportResult> run(Caller caller, ServerHttpRequest request) {
        return queue.receive(request, upload -> {
                    ImportOptions options = ImportOptions.parse(
                            upload.parameters(), parameters().keySet());
                    return queue.run(() -> importer.run(caller, upload.file(), options))
                            .flux();
                })
                .single();
    }

    @Bean
    static OpenApiCustomizer describeConsentUpload() {
        return new UploadDescription(List.of(PATH), parameters());
    }

    private static Map<String, String> parameters() {
        Map<String, String> parameters = new TreeMap<>(ImportOptions.PARAMETERS);
        parameters.keySet().retainAll(Set.of("encoding", "separator", "headerLine", "sheet", "dryRun"));
        parameters.put("key", "The column with the customers' ids. Default `customer_id`, in any spelling.");
        return parameters;
    }
}
