package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.KeyedBatcher;
import dev.nextbest.decisioning.state.model.EndpointClient;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Decides and records, a batch of concurrent requests in one transaction. It holds the customers' locks, and the
 * tenant's budgets', from before it reads until it commits, so caps are exact across replicas and nothing is decided twice.
 */
@Component
public class Recommender {
    /** Each takes about four cores' worth of requests; more would only make the batches smaller. A customer always takes the same. */
    private static final int BATCHES_PER_TENANT =
            Math.max(1, Runtime.getRuntime().availableProcessors() / 4);

    /** @param askedAt by {@link System#nanoTime} */
    record PendingRequest(
            RecommendRequest request,
            @Nullable String idempotencyKey,
            String traceparent,
            long askedAt,
            ExternalScorers external) {}

    /** Decides one of the requests that it was opened with, or gives the earlier decision with that key. */
    public interface Decider {
        /** Throws a refusal for what the tenant does not have. */
        Recommendation decide(String idempotencyKey, int limit, List<String> excludeOffers);
    }

    private record Committed<T>(T result, List<DecisionResult> decisions) {}

    private record BatchKey(UUID tenantId, int number) {}

    private final ExternalScoring external;
    private final ShadowScoring shadow;
    private final DecisionStateLoader loader;
    private final SnapshotCache snapshots;
    private final JdbcTransactions jdbc;
    private final LiveModels live;
    private final DecisionMetrics metrics;
    private final Clock clock;
    private final KeyedBatcher<BatchKey, PendingRequest, Mono<Recommendation>> batcher = new KeyedBatcher<>(
            GroupCommit.Pace.PROMPT, (key, asks) -> inBatch(key.tenantId(), asks, DecisionBatch::answerAll));

    Recommender(
            ExternalScoring external,
            ShadowScoring shadow,
            DecisionStateLoader loader,
            SnapshotCache snapshots,
            JdbcTransactions jdbc,
            LiveModels live,
            DecisionMetrics metrics,
            Clock clock) {
        this.external = external;
        this.shadow = shadow;
        this.loader = loader;
        this.metrics = metrics;
        this.snapshots = snapshots;
        this.jdbc = jdbc;
        this.live = live;
        this.clock = clock;
    }

    public Mono<Recommendation> recommend(Caller caller, RecommendRequest request, @Nullable String idempotencyKey) {
        BatchKey key = new BatchKey(
                caller.tenantId(), Math.floorMod(request.customerKey().hashCode(), BATCHES_PER_TENANT));
        return external.prepare(caller.tenantId(), request, EndpointClient.Purpose.DECISION)
                .flatMap(scorers -> batcher.submit(
                        key,
                        new PendingRequest(request, idempotencyKey, caller.traceparent(), System.nanoTime(), scorers)))
                .flatMap(Function.identity());
    }

    /**
     * For a caller whose requests depend on the replies before them. All that {@code work} decides is committed together.
     *
     * @param requests those that it may come to make, by idempotency key
     */
    public <T> Mono<T> recommendInOrder(
            Caller caller, Map<String, RecommendRequest> requests, Function<Decider, T> work) {
        return Flux.fromIterable(requests.entrySet())
                .flatMapSequential(
                        request -> external.prepare(caller.tenantId(), request.getValue(), EndpointClient.Purpose.BATCH)
                                .map(scorers -> new PendingRequest(
                                        request.getValue(),
                                        request.getKey(),
                                        caller.traceparent(),
                                        System.nanoTime(),
                                        scorers)),
                        EndpointClient.CALLS_OF_A_BATCH)
                .collectList()
                .flatMap(asks -> inBatch(caller.tenantId(), asks, batch -> work.apply(batch.decider())));
    }

    private <T> Mono<T> inBatch(UUID tenantId, List<PendingRequest> asks, Function<DecisionBatch, T> work) {
        DecisionMetrics.Watch watch =
                metrics.watch(asks.stream().mapToLong(PendingRequest::askedAt).toArray());
        return snapshots
                .current(tenantId)
                .zipWhen(snapshot -> live.current(tenantId))
                .flatMap(state -> jdbc.transact(transaction -> {
                    watch.ended(DecisionMetrics.Step.QUEUE);
                    DecisionBatch batch = DecisionBatch.open(
                            loader, transaction, tenantId, state.getT1(), state.getT2(), asks, watch, clock);
                    T result = work.apply(batch);
                    watch.ended(DecisionMetrics.Step.DECIDE);
                    batch.store(transaction);
                    return new Committed<>(result, batch.results());
                }))
                .map(committed -> {
                    watch.committed();
                    shadow.follow(tenantId, committed.decisions());
                    return committed.result();
                });
    }
}
