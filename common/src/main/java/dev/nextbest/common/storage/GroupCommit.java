package dev.nextbest.common.storage;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.error.Failures;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * Lets concurrent requests share a commit. One write is in flight at a time; whatever arrives meanwhile forms the next
 * batch, so a lone request waits for nobody. A write goes on even if its caller hangs up.
 *
 * @param <T> what one request writes
 * @param <R> what it learns from the write
 */
public final class GroupCommit<T, R> {
    private static final int MAX_BATCH = 256;
    private static final int MAX_WAITING = 10_000;

    /** What matters more under load. */
    public enum Pace {
        /** The next write starts at once. */
        PROMPT,
        /** After a busy batch it lets more gather for twice as long as that took, since a write costs far more than an item. */
        THRIFTY
    }

    private static final int BUSY_BATCH = 4;

    private static final long MAX_PAUSE_NANOS = Duration.ofMillis(10).toNanos();

    /** So many are worth a write without a pause. */
    private static final int ENOUGH = 48;

    private record Waiter<T, R>(T item, Sinks.One<R> result) {}

    private final Function<List<T>, Mono<List<R>>> write;
    private final Deque<Waiter<T, R>> waiting = new ArrayDeque<>();
    private final Pace pace;
    private boolean writing;

    /** @param write stores a batch atomically and gives one result for each item, in order */
    public GroupCommit(Pace pace, Function<List<T>, Mono<List<R>>> write) {
        this.pace = pace;
        this.write = write;
    }

    /** Completes once the item is committed. */
    public Mono<R> submit(T item) {
        return Mono.defer(() -> {
            Waiter<T, R> waiter = new Waiter<>(item, Sinks.one());
            if (enqueue(waiter)) {
                writeNext();
            }
            return waiter.result().asMono();
        });
    }

    /** True when no write is in flight, so that the caller must start one. */
    private synchronized boolean enqueue(Waiter<T, R> waiter) {
        if (waiting.size() >= MAX_WAITING) {
            throw ApiException.unavailable("Too many writes are waiting for the database. Try again shortly.");
        }
        waiting.add(waiter);
        boolean idle = !writing;
        writing = true;
        return idle;
    }

    private synchronized List<Waiter<T, R>> takeBatch() {
        List<Waiter<T, R>> batch = new ArrayList<>();
        while (batch.size() < MAX_BATCH && !waiting.isEmpty()) {
            batch.add(waiting.remove());
        }
        writing = !batch.isEmpty();
        return batch;
    }

    private void writeNext() {
        List<Waiter<T, R>> batch = takeBatch();
        if (!batch.isEmpty()) {
            long start = System.nanoTime();
            writeBatch(batch)
                    .then(Mono.defer(() -> pause(batch.size(), System.nanoTime() - start)))
                    .doFinally(signal -> writeNext())
                    .subscribe();
        }
    }

    private synchronized Mono<Long> pause(int written, long tookNanos) {
        return (pace == Pace.PROMPT || written < BUSY_BATCH || waiting.size() >= ENOUGH)
                ? Mono.empty()
                : Mono.delay(Duration.ofNanos(Math.min(MAX_PAUSE_NANOS, 2 * tookNanos)));
    }

    private Mono<Void> writeBatch(List<Waiter<T, R>> batch) {
        return Mono.defer(() -> write.apply(batch.stream().map(Waiter::item).toList()))
                .doOnNext(results -> {
                    for (int i = 0; i < batch.size(); i++) {
                        batch.get(i).result().tryEmitValue(results.get(i));
                    }
                })
                .then()
                .onErrorResume(failure -> recover(batch, failure));
    }

    /** One item's bad data must not fail its neighbours. */
    private Mono<Void> recover(List<Waiter<T, R>> batch, Throwable failure) {
        if (batch.size() > 1 && Failures.isBadData(failure)) {
            return Flux.fromIterable(batch)
                    .concatMap(waiter -> writeBatch(List.of(waiter)))
                    .then();
        }
        batch.forEach(waiter -> waiter.result().tryEmitError(failure));
        return Mono.empty();
    }
}
