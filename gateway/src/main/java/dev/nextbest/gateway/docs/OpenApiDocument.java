package dev.nextbest.gateway.docs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.openapi.OpenApiPart;
import dev.nextbest.gateway.routing.RoutedService;
import dev.nextbest.gateway.routing.ServiceClients;
import io.swagger.v3.oas.annotations.Hidden;
import java.io.IOException;
import java.time.Duration;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Merges the services' parts into one OpenAPI document. */
@Hidden
@RestController
class OpenApiDocument {
    private static final Duration REUSE = Duration.ofMinutes(1);

    private final ServiceClients services;
    private final OpenApiPart ownPart;
    private final ObjectNode frame;
    private final AsyncCache<String, JsonNode> merged =
            Caffeine.newBuilder().expireAfterWrite(REUSE).buildAsync();

    OpenApiDocument(ServiceClients services, OpenApiPart ownPart) throws IOException {
        this.services = services;
        this.ownPart = ownPart;
        this.frame = (ObjectNode) Json.parse(new ClassPathResource("docs/frame.json").getContentAsString(UTF_8));
    }

    /** With a service down this is a 503, because a partial document would pass for the whole. */
    @GetMapping("/api/v1/openapi.json")
    @Requires(Access.PUBLIC)
    Mono<JsonNode> get(ServerHttpRequest request) {
        return Mono.fromFuture(
                () -> merged.get("document", (key, executor) -> merge(request).toFuture()), true);
    }

    private Mono<JsonNode> merge(ServerHttpRequest request) {
        return Flux.fromArray(RoutedService.values())
                .concatMap(service -> services.get(service, OpenApiPart.PATH))
                .concatWith(Mono.defer(() -> ownPart.describe(request)))
                .collect(frame::deepCopy, OpenApiDocument::addPart)
                .cast(JsonNode.class);
    }

    private static void addPart(ObjectNode document, JsonNode part) {
        // A path's methods may be served by different services.
        part.path("paths")
                .forEachEntry((path, methods) ->
                        document.withObject("/paths").withObjectProperty(path).setAll(methods.asObject()));
        ObjectNode schemas = document.withObject("/components/schemas");
        part.at("/components/schemas").forEachEntry((name, schema) -> {
            JsonNode earlier = schemas.replace(name, schema);
            if (earlier != null && !earlier.equals(schema)) {
                throw new IllegalStateException("Two services describe different types as " + name);
            }
        });
    }
}
