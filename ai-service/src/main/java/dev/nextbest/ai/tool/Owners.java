package dev.nextbest.ai.tool;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.catalog.Batch;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Role;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.openapi.OpenApiPart;
import dev.nextbest.common.web.ServiceClient;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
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

    public Mono<List<Ref>> names(Caller caller, EntityKind kind) {
        return all(caller, kind)
                .map(all -> all.stream()
                        .map(entity -> Binder.bindStored(entity, Ref.class))
                        .toList());
    }

    /** Every entity of a kind, newest first. */
    public Mono<List<JsonNode>> all(Caller caller, EntityKind kind) {
        Function<String, Mono<JsonNode>> page =
                cursor -> get(caller, kind.owner(), "/api/v1" + kind.path() + "?limit=250&cursor={cursor}", cursor);
        return page.apply("")
                .expand(last -> Mono.justOrEmpty(
                                last.at("/pagination/nextCursor").stringValueOpt())
                        .flatMap(page))
                .concatMapIterable(one -> one.path("data").values())
                .collectList();
    }

    /**
     * Why each of the steps that decisioning would refuse is refused, by its key. Nothing is stored, so the check is made
     * as an admin: an editor may draft what only an admin can create.
     */
    public Mono<Map<String, Batch.Refusal>> refusals(Caller caller, List<Batch.Step> steps) {
        if (steps.isEmpty()) {
            return Mono.just(new HashMap<>());
        }
        return run(caller.as(caller.identity().withRole(Role.ADMIN)), Owner.DECISIONING, Batch.trial(steps))
                .flatMap(trial -> Mono.justOrEmpty(trial.refusal()))
                .flatMap(refusal -> refusals(
                                caller,
                                steps.stream()
                                        .filter(step -> !step.key().equals(refusal.stepKey()))
                                        .toList())
                        .doOnNext(others -> others.put(refusal.stepKey(), refusal)))
                .defaultIfEmpty(new HashMap<>());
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
