package dev.nextbest.common.web;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.IdentityTokens;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.trace.Tracing;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import java.net.URI;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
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
    /** Just under the gateway's. */
    private static final Duration WORK_TIMEOUT = Duration.ofSeconds(55);

    private static final int MAX_REPLY_BYTES = 32 * 1024 * 1024;

    private final String name;
    private final URI url;
    private final WebClient client;
    private final CircuitBreaker breaker;
    private final IdentityTokens tokens;
    private final Identity self;

    /** Makes the client of one service. */
    public interface Factory {
        ServiceClient to(String name, URI url);
    }

    ServiceClient(
            String name,
            URI url,
            ConnectionProvider connections,
            CircuitBreaker breaker,
            IdentityTokens tokens,
            Identity self) {
        this.name = name;
        this.url = url;
        this.breaker = breaker;
        this.tokens = tokens;
        this.self = self;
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
        return Mono.deferContextual(context -> client.get()
                        .uri(pathTemplate, variables)
                        .headers(headers -> Tracing.pass(
                                context.<String>getOrEmpty(Tracing.HEADER).orElse(""), headers))
                        .header(IdentityTokens.HEADER, tokens.sign(self))
                        .exchangeToMono(ServiceClient::read))
                .timeout(TIMEOUT)
                .transformDeferred(CircuitBreakerOperator.of(breaker))
                .onErrorMap(failure -> unavailable(name));
    }

    /** With the caller's own identity. The other service's refusal becomes this one's; any other failure is a 503. */
    public Mono<JsonNode> postAs(Caller caller, String path, Object body) {
        return sendAs(caller, HttpMethod.POST, URI.create(path), body);
    }

    /** As this service itself. */
    public Mono<JsonNode> post(String path, Object body) {
        return postAs(new Caller(self, Ids.next().toString()), path, body);
    }

    /** @param address an encoded path and query */
    public Mono<JsonNode> sendAs(Caller caller, HttpMethod method, URI address, @Nullable Object body) {
        return Mono.defer(() -> {
                    WebClient.RequestBodySpec request = client.method(method)
                            .uri(url.resolve(address))
                            .header(IdentityTokens.HEADER, tokens.sign(caller.identity()))
                            .header(RequestState.ID_HEADER, caller.requestId())
                            .headers(headers -> Tracing.pass(caller.traceparent(), headers));
                    if (body != null) {
                        request.contentType(MediaType.APPLICATION_JSON).bodyValue(Json.MAPPER.writeValueAsBytes(body));
                    }
                    return request.exchangeToMono(ServiceClient::readOrRefusal);
                })
                .timeout(WORK_TIMEOUT)
                .transformDeferred(CircuitBreakerOperator.of(breaker))
                .onErrorMap(failure -> unavailable(name))
                .flatMap(Function.identity());
    }

    /** A refusal stays wrapped until it has passed the breaker, since the service is well. */
    private static Mono<Mono<JsonNode>> readOrRefusal(ClientResponse reply) {
        int status = reply.statusCode().value();
        if (!reply.statusCode().is4xxClientError()) {
            return read(reply).defaultIfEmpty(Json.object()).map(Mono::just);
        }
        return reply.bodyToMono(byte[].class)
                .map(body -> Json.MAPPER.readTree(body).at("/error/message").asString())
                .map(message -> Mono.error(
                        status == HttpStatus.TOO_MANY_REQUESTS.value()
                                ? ApiException.tooManyRequests(message, 10)
                                : new ApiException(status, message)));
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
