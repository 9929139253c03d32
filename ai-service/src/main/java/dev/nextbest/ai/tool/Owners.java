package dev.nextbest.ai.tool;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.catalog.Batch;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.openapi.OpenApiPart;
import dev.nextbest.common.web.ServiceClient;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import org.springframework.http.HttpMethod;
import org.springframework.stereotype.Component;
import org.springframework.web.util.UriComponentsBuilder;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Calls the other services as the caller, so that each checks the role and the tenant itself. */
@Component
public class Owners {
    private static final Duration DOCUMENT_REUSE = Duration.ofMinutes(10);

    private final Map<Owner, ServiceClient> clients;
    private final AsyncLoadingCache<Owner, JsonNode> documents;

    Owners(ServiceClient.Factory factory, ServiceSettings settings) {
        this.clients = Map.of(
                Owner.DECISIONING, factory.to("decisioning", settings.decisioningUrl()),
                Owner.INTERACTION, factory.to("interaction", settings.interactionUrl()),
                Owner.AUDIT, factory.to("audit", settings.auditUrl()));
        this.documents = Caffeine.newBuilder()
                .refreshAfterWrite(DOCUMENT_REUSE)
                .buildAsync((owner, executor) ->
                        client(owner).get(OpenApiPart.PATH).single().toFuture());
    }

    public Mono<JsonNode> get(Caller caller, Owner owner, String pathTemplate, Object... variables) {
        return client(owner)
                .sendAs(
                        caller,
                        HttpMethod.GET,
                        UriComponentsBuilder.fromUriString(pathTemplate)
                                .encode()
                                .build(variables),
                        null);
    }

    public Mono<JsonNode> post(Caller caller, Owner owner, String path, Object body) {
        return client(owner).postAs(caller, path, body);
    }

    public Mono<Batch.Outcome> run(Caller caller, Owner owner, Batch batch) {
        return post(caller, owner, Batch.PATH, batch).map(reply -> Binder.bindStored(reply, Batch.Outcome.class));
    }

    Mono<JsonNode> send(Caller caller, Owner owner, Plan.Request request) {
        return client(owner)
                .sendAs(caller, HttpMethod.valueOf(request.method()), URI.create(request.address()), request.body());
    }

    /** A service's part of the OpenAPI document. */
    Mono<JsonNode> document(Owner owner) {
        return Mono.fromFuture(() -> documents.get(owner), true);
    }

    private ServiceClient client(Owner owner) {
        return requireNonNull(clients.get(owner));
    }
}
