package dev.nextbest.decisioning.state.model;

import dev.nextbest.decisioning.catalog.model.ModelEndpoint;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;

/** Posts to endpoints, without holding a thread. A redirect is not followed, since it could lead past the allow-list. */
final class EndpointTransport implements AutoCloseable {
    /** The endpoint is down or overloaded, so that calling it less often may help. */
    static final class Outage extends RuntimeException {
        Outage(String message) {
            super(message, null, false, false);
        }
    }

    /** For each host. The limits on each endpoint's calls come first, so none waits for a connection. */
    private static final int MAX_CONNECTIONS = 10_000;

    private final ConnectionProvider connections = ConnectionProvider.builder("model-endpoints")
            .maxConnections(MAX_CONNECTIONS)
            // Under the five seconds after which Node.js and Uvicorn close an idle connection.
            .maxIdleTime(Duration.ofSeconds(4))
            .evictInBackground(Duration.ofSeconds(30))
            .disposeInactivePoolsInBackground(Duration.ofMinutes(5), Duration.ofMinutes(5))
            .build();

    /** Its first use reads files and loads native code, which must neither block an event loop nor count as the endpoint's time. */
    private final Mono<HttpClient> client = Mono.fromSupplier(
                    () -> HttpClient.create(connections).proxyWithSystemProperties())
            .delayUntil(HttpClient::warmup)
            .subscribeOn(Schedulers.boundedElastic())
            .cacheInvalidateIf(ready -> false);

    /** Gives the body of a 2xx reply, or fails with an {@link Outage} or a {@link ScoringFailure}. */
    Mono<byte[]> post(ModelEndpoint endpoint, Optional<String> token, byte[] body, int maxReplyBytes) {
        return client.flatMap(http -> http.headers(headers -> {
                    headers.set(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_JSON_VALUE);
                    headers.set(HttpHeaders.ACCEPT, MediaType.APPLICATION_JSON_VALUE);
                    token.ifPresent(bearer -> headers.set(HttpHeaders.AUTHORIZATION, "Bearer " + bearer));
                })
                .post()
                .uri(endpoint.url())
                .send((request, out) -> out.sendByteArray(Mono.just(body)))
                .response((reply, content) -> read(reply.status().code(), content.asByteArray(), maxReplyBytes))
                .single()
                .timeout(endpoint.timeout())
                .onErrorMap(failure -> explain(failure, endpoint)));
    }

    @Override
    public void close() {
        connections.dispose();
    }

    private static Mono<byte[]> read(int status, Flux<byte[]> chunks, int maxBytes) {
        if (status / 100 != 2) {
            String reason = "The endpoint answered HTTP %d.".formatted(status);
            return Mono.error(status >= 500 || status == 429 ? new Outage(reason) : new ScoringFailure(reason, null));
        }
        return chunks.collect(ByteArrayOutputStream::new, (whole, chunk) -> {
                    if (whole.size() + chunk.length > maxBytes) {
                        throw new ScoringFailure(
                                "The endpoint's reply is larger than the limit of %d KB.".formatted(maxBytes >> 10),
                                null);
                    }
                    whole.writeBytes(chunk);
                })
                .map(ByteArrayOutputStream::toByteArray);
    }

    /** In words of its own, since a library's message may quote what the endpoint sent. */
    private static Throwable explain(Throwable failure, ModelEndpoint endpoint) {
        if (failure instanceof Outage || failure instanceof ScoringFailure) {
            return failure;
        }
        if (failure instanceof TimeoutException) {
            return new Outage("The endpoint did not answer within %d ms."
                    .formatted(endpoint.timeout().toMillis()));
        }
        return new Outage(
                failure instanceof SSLException || failure.getCause() instanceof SSLException
                        ? "The TLS connection to the endpoint failed. Check its certificate."
                        : "The endpoint could not be reached, or closed the connection.");
    }
}
