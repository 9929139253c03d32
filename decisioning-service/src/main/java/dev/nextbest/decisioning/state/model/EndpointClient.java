package dev.nextbest.decisioning.state.model;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.model.ModelEndpoint;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.ml.scoring.GivenScores;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/**
 * Asks models' endpoints for scores. Each endpoint has its own limits and its own circuit breaker, and a call that has
 * no room fails at once, so nothing queues behind one that is slow.
 */
@Component
public class EndpointClient implements AutoCloseable {
    /** How many calls one run or evaluation makes at a time. */
    public static final int CALLS_OF_A_BATCH = 8;

    private static final int MAX_REQUEST_BYTES = 2 << 20;

    /** A larger request counts as several calls, which bounds the memory that an endpoint can hold. */
    private static final int BYTES_PER_CALL = 128 << 10;

    private static final int REPLY_BYTES = 64 << 10;
    private static final int REPLY_BYTES_PER_CANDIDATE = 512;

    private static final CircuitBreakerConfig BREAKER = CircuitBreakerConfig.custom()
            .slidingWindowSize(20)
            .minimumNumberOfCalls(10)
            .failureRateThreshold(60)
            .waitDurationInOpenState(Duration.ofSeconds(2))
            .permittedNumberOfCallsInHalfOpenState(1)
            .ignoreException(failure -> !(failure instanceof EndpointTransport.Outage))
            .writableStackTraceEnabled(false)
            .build();

    /** Each has its own calls in flight, so that none takes those of a customer who is waiting. */
    public enum Purpose {
        DECISION(64),
        SHADOW(32),
        BATCH(64);

        private final int atOnce;

        Purpose(int atOnce) {
            this.atOnce = atOnce;
        }
    }

    /** A change of the settings gives a closed breaker. */
    private record Key(String modelId, ModelEndpoint endpoint) {}

    private record Limits(CircuitBreaker breaker, Map<Purpose, Semaphore> calls) {
        static Limits create() {
            return new Limits(
                    CircuitBreaker.of("model-endpoint", BREAKER),
                    Stream.of(Purpose.values())
                            .collect(Collectors.toMap(purpose -> purpose, purpose -> new Semaphore(purpose.atOnce))));
        }
    }

    private final EndpointTransport transport = new EndpointTransport();
    private final EndpointCredentials credentials;
    private final ExternalFailures failures;
    private final Timer timer;

    private final LoadingCache<Key, Limits> limits = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterAccess(Duration.ofMinutes(10))
            .build(key -> Limits.create());

    EndpointClient(EndpointCredentials credentials, ExternalFailures failures, MeterRegistry meters) {
        this.credentials = credentials;
        this.failures = failures;
        this.timer = meters.timer("nextbest.model.endpoint.calls");
    }

    /**
     * Fails with a {@link ScoringFailure}, or as {@code request} does.
     *
     * @param request is subscribed to only if the endpoint can be called
     */
    public Mono<Scorer> score(UUID tenantId, ModelPlan plan, Purpose purpose, Mono<EndpointRequest> request) {
        ModelEndpoint endpoint = plan.endpoint().orElseThrow();
        Limits own = limits.get(new Key(plan.stateId(), endpoint));
        Semaphore calls = requireNonNull(own.calls().get(purpose));
        return holding(calls, 1, request.flatMap(asked -> call(tenantId, endpoint, calls, asked)))
                .transformDeferred(CircuitBreakerOperator.of(own.breaker()))
                .<Scorer>map(scores -> new GivenScores(scores, 0))
                .onErrorMap(
                        EndpointTransport.Outage.class,
                        outage -> new ScoringFailure(String.valueOf(outage.getMessage()), null))
                .doOnError(ScoringFailure.class, failure -> failures.note(plan, failure))
                .onErrorMap(CallNotPermittedException.class, open -> {
                    failures.count(plan);
                    return new ScoringFailure(
                            "Most recent calls of the endpoint failed, so it is tried only every 2 s.", null);
                });
    }

    @Override
    public void close() {
        transport.close();
    }

    private Mono<Map<String, Double>> call(
            UUID tenantId, ModelEndpoint endpoint, Semaphore calls, EndpointRequest request) {
        if (request.candidates().isEmpty()) {
            return Mono.just(Map.of());
        }
        byte[] body = Json.MAPPER.writeValueAsBytes(request);
        if (body.length > MAX_REQUEST_BYTES) {
            throw new ScoringFailure("The request to the endpoint would be larger than the limit of 2 MB.", null);
        }
        Mono<byte[]> reply = transport.post(
                endpoint,
                credentials.tokenForCall(tenantId, endpoint),
                body,
                REPLY_BYTES + REPLY_BYTES_PER_CANDIDATE * request.candidates().size());
        return holding(
                        calls,
                        body.length / BYTES_PER_CALL,
                        Mono.using(Timer::start, sample -> reply, sample -> sample.stop(timer)))
                .map(request::scoresIn);
    }

    private static <T> Mono<T> holding(Semaphore calls, int count, Mono<T> work) {
        return Mono.using(
                () -> {
                    if (!calls.tryAcquire(count)) {
                        throw new ScoringFailure("The endpoint has too many calls waiting for its answer.", null);
                    }
                    return count;
                },
                held -> work,
                calls::release);
    }
}
