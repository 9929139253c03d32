package dev.nextbest.interaction.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.event.BacklogController;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.event.EntityChanged;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.web.ServiceClient;
import java.net.URI;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.http.HttpMethod;
import org.springframework.stereotype.Component;
import org.springframework.web.util.UriUtils;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Asks decisioning for what this service has no copy of, or none yet. */
@Component
public class DecisioningClient {
    private final ServiceClient client;

    DecisioningClient(ServiceClient.Factory clients, ServiceSettings settings) {
        this.client = clients.to("decisioning", settings.decisioningUrl());
    }

    public Mono<DecisionMade> decision(UUID tenantId, UUID recommendationId) {
        return client.get("/internal/tenants/{tenant}/decisions/{id}", tenantId, recommendationId)
                .map(json -> Binder.bindStored(json, DecisionMade.class));
    }

    /** The key of the customer whose decision it is now. */
    public Mono<String> ownerOf(UUID tenantId, UUID recommendationId) {
        return client.get("/internal/tenants/{tenant}/decisions/{id}/owner", tenantId, recommendationId)
                .map(json -> json.path("customerKey").asString());
    }

    /** Completes once all that it had committed is in Kafka. */
    public Mono<Void> awaitOutboxSent() {
        return client.get(BacklogController.OUTBOX_PATH)
                .repeat()
                .any(unsent -> unsent.asLong() == 0)
                .then();
    }

    public Mono<JsonNode> merge(Caller caller, String customerId, String anonymousId) {
        return client.sendAs(
                caller, HttpMethod.POST, customerPath(customerId, "/merge"), Map.of("anonymousId", anonymousId));
    }

    public Mono<JsonNode> changeProfile(Caller caller, String customerId, ObjectNode attributes) {
        return client.sendAs(caller, HttpMethod.PATCH, customerPath(customerId, ""), Map.of("attributes", attributes));
    }

    /** Dots are encoded too, or an id such as ".." would be a step of the path. */
    private static URI customerPath(String customerId, String rest) {
        return URI.create(
                "/api/v1/customers/" + UriUtils.encode(customerId, UTF_8).replace(".", "%2E") + rest);
    }

    public Mono<JsonNode> enrolments(Caller caller, String customerId) {
        return client.postAs(caller, "/internal/enrolments", new ToolInput.OneCustomer(customerId));
    }

    /** By creative id. The replica cannot tell: the copies that earlier releases made have no variant. */
    public Mono<Map<String, String>> abTestVariants(UUID tenantId) {
        return client.get("/internal/tenants/{tenant}/ab-test-variants", tenantId)
                .map(json -> json.propertyStream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey,
                                creative -> creative.getValue().asString())))
                .switchIfEmpty(Mono.error(() -> ServiceClient.unavailable("decisioning")));
    }

    Mono<EntityChanged> entity(UUID tenantId, UUID id) {
        return client.get("/internal/tenants/{tenant}/catalog/{id}", tenantId, id)
                .map(json -> Binder.bindStored(json, EntityChanged.class));
    }
}
