package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.web.Upload;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Runs a few imports at a time, on threads of their own, so that they leave connections and processors for decisions. */
@Component
class ImportQueue implements AutoCloseable {
    private static final int RUNNING = 2;
    private static final int ADMITTED = 32;
    private static final Upload.Limit LIMIT = new Upload.Limit(
            1L << 30, "The file is larger than the limit of 1 GB. Split it; the parts add up in one schema.");

    private final Semaphore places = new Semaphore(ADMITTED);
    private final Scheduler workers = Schedulers.fromExecutorService(Executors.newFixedThreadPool(
            RUNNING, new org.springframework.scheduling.concurrent.CustomizableThreadFactory("import-")));

    /** Saves the upload and hands it to {@code use}, if there is room for one more. */
    <T> Flux<T> receive(ServerHttpRequest request, Function<Upload, Flux<T>> use) {
        Flux<T> work = Upload.receive(request, LIMIT, use::apply);
        return Flux.using(this::admit, place -> work, Semaphore::release);
    }

    /** Cancelling interrupts it. */
    <T> Mono<T> run(Callable<T> blocking) {
        return Mono.fromCallable(blocking).subscribeOn(workers);
    }

    @Override
    public void close() {
        workers.dispose();
    }

    private Semaphore admit() {
        if (!places.tryAcquire()) {
            throw ApiException.tooManyRequests(
                    "%d imports are already under way. Try again shortly.".formatted(ADMITTED), 10);
        }
        return places;
    }
}
