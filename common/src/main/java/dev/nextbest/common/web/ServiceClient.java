package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.IdentityTokens;
import dev.nextbest.common.json.Json;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import java.net.URI;
import java.time.Duration;
import java.util.function.Supplier;
import org.springframework.http.HttpStatus;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;
import tools.jackson.databind.JsonNode;

/** Calls another service's internal routes, with a time-out and a circuit breaker. */
public final class ServiceClient {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final int MAX_REPLY_BYTES = 32 * 1024 * 1024;

    private final String name;
    private final WebClient client;
    private final CircuitBreaker breaker;
    private final Supplier<String> token;

    /** Makes the client of one service. */
    public interface Factory {
        ServiceClient to(String name, URI url);
    }

    ServiceClient(
            String name, URI url, ConnectionProvider connections, CircuitBreaker breaker, Supplier<String> token) {
        this.name = name;
        this.breaker = breaker;
        this.token = token;
        HttpClient http = HttpClient.create(connections);
        http.warmup().block();
        this.client = WebClient.builder()
                .baseUrl(url.toString())
                .clientConnector(new ReactorClientHttpConnector(http))
                .codecs(codecs -> codecs.defaultCodecs().maxInMemorySize(MAX_REPLY_BYTES))
                .build();
    }

    /** Empty on 404. Any other failure is a 503, never a verdict on what was asked for. */
    public Mono<JsonNode> get(String pathTemplate, Object... variables) {
        return Mono.defer(() -> client.get()
                        .uri(pathTemplate, variables)
                        .header(IdentityTokens.HEADER, token.get())
                        .exchangeToMono(ServiceClient::read))
                .timeout(TIMEOUT)
                .transformDeferred(CircuitBreakerOperator.of(breaker))
                .onErrorMap(failure -> unavailable(name));
    }

    public static ApiException unavailable(String service) {
        return ApiException.unavailable("The %s service is not answering. Try again shortly.".formatted(service));
    }

    private static Mono<JsonNode> read(ClientResponse reply) {
        if (reply.statusCode().isSameCodeAs(HttpStatus.NOT_FOUND)) {
            return Mono.empty();
        }
        return reply.statusCode().is2xxSuccessful()
                ? reply.bodyToMono(byte[].class).map(Json.MAPPER::readTree)
                : reply.createError();
    }
}
