package dev.nextbest.decisioning.ingest.file;

import static java.util.Objects.requireNonNull;

import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.media.Content;
import io.swagger.v3.oas.models.media.JsonSchema;
import io.swagger.v3.oas.models.media.MediaType;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.QueryParameter;
import io.swagger.v3.oas.models.parameters.RequestBody;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springdoc.core.customizers.OpenApiCustomizer;

/**
 * Describes routes that take a file. Their handlers read the request themselves, so springdoc cannot see its parameters and body.
 *
 * @param parameters each one's purpose, by its name
 */
record UploadDescription(List<String> paths, Map<String, String> parameters) implements OpenApiCustomizer {
    @Override
    public void customise(OpenAPI document) {
        for (String path : paths) {
            Operation operation = requireNonNull(document.getPaths().get(path)).getPost();
            parameters.forEach((name, purpose) -> operation.addParametersItem(
                    new QueryParameter().name(name).description(purpose).schema(string())));
            Content file = new Content()
                    .addMediaType("application/octet-stream", new MediaType().schema(string().format("binary")));
            operation.setRequestBody(new RequestBody().required(true).content(file));
        }
    }

    private static Schema<?> string() {
        return new JsonSchema().types(Set.of("string"));
    }
}
