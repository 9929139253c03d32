package dev.nextbest.gateway.routing;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.ServiceClient;
import java.util.EnumMap;
import java.util.Map;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** A client for each service's internal routes. */
@Component
public class ServiceClients {
    private final Map<RoutedService, ServiceClient> clients = new EnumMap<>(RoutedService.class);

    ServiceClients(ServiceClient.Factory factory, ServiceSettings settings) {
        for (RoutedService service : RoutedService.values()) {
            clients.put(service, factory.to(Text.lower(service), service.url(settings)));
        }
    }

    public Mono<JsonNode> get(RoutedService service, String path) {
        return find(service, path).switchIfEmpty(Mono.error(() -> ServiceClient.unavailable(Text.lower(service))));
    }

    public Mono<JsonNode> postAs(Caller caller, RoutedService service, String path, Object body) {
        return requireNonNull(clients.get(service)).postAs(caller, path, body);
    }

    public Mono<JsonNode> post(RoutedService service, String path, Object body) {
        return requireNonNull(clients.get(service)).post(path, body);
    }

    /** Empty on 404. */
    public Mono<JsonNode> find(RoutedService service, String pathTemplate, Object... variables) {
        return requireNonNull(clients.get(service)).get(pathTemplate, variables);
    }
}
