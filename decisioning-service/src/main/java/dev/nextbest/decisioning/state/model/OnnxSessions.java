package dev.nextbest.decisioning.state.model;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.decisioning.catalog.model.ModelFile;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.ml.onnx.OnnxBinding;
import dev.nextbest.decisioning.ml.onnx.OnnxScorer;
import dev.nextbest.decisioning.ml.onnx.OnnxSession;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Keeps the imported models that are in use loaded. */
@Component
public class OnnxSessions implements AutoCloseable {
    /** Of files. A loaded model takes a few times as much, outside the heap. */
    private static final int MAX_BYTES = 256 << 20;

    private static final int MIN_BYTES_EACH = 256 << 10;
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private record Key(UUID tenantId, UUID fileId, long bytes) {}

    private final ModelFileStore files;
    private final ExternalFailures failures;
    private final AsyncLoadingCache<Key, OnnxSession> sessions;

    /** One at a time, since each holds its file in the heap meanwhile. */
    private final Scheduler loading = Schedulers.newBoundedElastic(1, 1000, "onnx-load", 60, true);

    OnnxSessions(ModelFileStore files, ExternalFailures failures) {
        this.files = files;
        this.failures = failures;
        this.sessions = Caffeine.newBuilder()
                .maximumWeight(MAX_BYTES)
                .<Key, OnnxSession>weigher((key, session) -> (int) Math.max(MIN_BYTES_EACH, key.bytes()))
                .expireAfterAccess(Duration.ofMinutes(30))
                .scheduler(com.github.benmanes.caffeine.cache.Scheduler.systemScheduler())
                .removalListener(
                        (key, session, cause) -> requireNonNull(session).close())
                .buildAsync((key, executor) ->
                        Mono.fromCallable(() -> load(key)).subscribeOn(loading).toFuture());
    }

    /**
     * Gives a new scorer for each customer, or fails with a {@link ScoringFailure}. A first use takes a connection, so
     * call it before a transaction begins.
     */
    public Mono<Supplier<Scorer>> scorers(UUID tenantId, ModelPlan plan) {
        OnnxBinding binding = plan.binding().orElseThrow();
        return session(tenantId, requireNonNull(plan.model().file()))
                .doOnError(ScoringFailure.class, failure -> failures.note(plan, failure))
                .map(session -> () -> new OnnxScorer(session, binding, failure -> failures.note(plan, failure)));
    }

    @Override
    public void close() {
        loading.dispose();
        sessions.synchronous().invalidateAll();
    }

    private Mono<OnnxSession> session(UUID tenantId, ModelFile file) {
        return Mono.defer(() -> {
            CompletableFuture<OnnxSession> loaded = sessions.get(new Key(tenantId, file.id(), file.bytes()));
            Mono<OnnxSession> session = Mono.fromFuture(loaded, true);
            return loaded.isDone()
                    ? session
                    : session.timeout(
                            PATIENCE, Mono.error(() -> new ScoringFailure("Its file is still being loaded.", null)));
        });
    }

    private OnnxSession load(Key key) {
        return OnnxSession.open(files.read(key.tenantId(), key.fileId())
                .blockOptional()
                .orElseThrow(() -> new ScoringFailure("Its file is gone. Import it again.", null)));
    }
}
