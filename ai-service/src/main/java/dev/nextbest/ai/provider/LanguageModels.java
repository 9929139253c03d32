package dev.nextbest.ai.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.langchain4j.http.client.HttpRequest;
import dev.nextbest.common.error.ApiException;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.ChannelOption;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.time.Duration;
import java.util.UUID;
import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientResponse;
import reactor.netty.resources.ConnectionProvider;

/** Streams a model's answer without holding a thread. Cancelling closes the connection, which stops the generation. */
@Component
public class LanguageModels implements AutoCloseable {
    /** Above what {@code Calls} lets in, so that no call waits for a connection. */
    private static final int MAX_CONNECTIONS = 10_000;

    private static final int CONNECT_MILLIS = 10_000;
    private static final int MAX_ERROR_BYTES = 16 * 1024;

    private static final CircuitBreakerConfig BREAKER = CircuitBreakerConfig.custom()
            .recordException(failure -> failure instanceof ApiException known && known.status() >= 500)
            .slowCallDurationThreshold(Duration.ofDays(1))
            .slidingWindowSize(10)
            .minimumNumberOfCalls(10)
            .failureRateThreshold(80)
            .waitDurationInOpenState(Duration.ofSeconds(5))
            .permittedNumberOfCallsInHalfOpenState(1)
            .build();

    /** One tenant's wrong key must not stop another's calls, and a corrected one works at once. */
    private record Line(UUID tenantId, Endpoint endpoint) {}

    private final LoadingCache<Line, CircuitBreaker> breakers = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterAccess(Duration.ofMinutes(10))
            .build(line -> CircuitBreaker.of("provider", BREAKER));

    private final ConnectionProvider connections = ConnectionProvider.builder("providers")
            .maxConnections(MAX_CONNECTIONS)
            // Under the five seconds after which a Node.js server closes an idle connection.
            .maxIdleTime(Duration.ofSeconds(4))
            .evictInBackground(Duration.ofSeconds(30))
            .build();

    private final HttpClient http = HttpClient.create(connections)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
            .proxyWithSystemProperties()
            .disableRetry(true);

    LanguageModels(MeterRegistry meters) {
        Gauge.builder(
                        "nextbest.ai.breakers.open",
                        () -> breakers.asMap().values().stream()
                                .filter(breaker -> breaker.getState() == CircuitBreaker.State.OPEN)
                                .count())
                .register(meters);
    }

    /** It fails with an {@link ApiException}. */
    public Flux<Generated> generate(UUID tenantId, Endpoint endpoint, String model, Prompt prompt) {
        return Mono.fromSupplier(() -> new Generation(endpoint, model, prompt))
                .subscribeOn(Schedulers.boundedElastic())
                .flatMapMany(generation -> send(endpoint, generation.request())
                        .timeout(endpoint.patience())
                        .concatMap(generation::read)
                        .concatWith(Flux.defer(generation::end))
                        .onErrorMap(failure -> ProviderFailures.of(endpoint, failure))
                        .transformDeferred(CircuitBreakerOperator.of(breakers.get(new Line(tenantId, endpoint)))))
                .onErrorMap(CallNotPermittedException.class, open -> ProviderFailures.resting(endpoint));
    }

    @Override
    public void close() {
        connections.dispose();
    }

    /** A redirect is not followed, since it could lead past the allow-list. */
    private Flux<byte[]> send(Endpoint endpoint, HttpRequest request) {
        return http.headers(headers -> request.headers().forEach(headers::set))
                .post()
                .uri(URI.create(request.url()))
                .send((unused, out) ->
                        out.sendByteArray(Mono.fromSupplier(() -> request.body().getBytes(UTF_8))))
                .response((reply, body) -> reply.status().code() == 200
                        ? body.asByteArray()
                        : refusal(endpoint, reply, body.asByteArray()));
    }

    private static Mono<byte[]> refusal(Endpoint endpoint, HttpClientResponse reply, Flux<byte[]> body) {
        ByteArrayOutputStream start = new ByteArrayOutputStream();
        return body.doOnNext(start::writeBytes)
                .takeUntil(chunk -> start.size() > MAX_ERROR_BYTES)
                .then(Mono.error(() -> ProviderFailures.refused(
                        endpoint,
                        reply.status().code(),
                        reply.responseHeaders().get(HttpHeaders.RETRY_AFTER),
                        start.toString(UTF_8))));
    }
}
