package dev.nextbest.decisioning.modelling;

import dev.nextbest.common.error.ApiException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Bounds how many training runs and evaluations a replica does at once, since each takes a core and a connection. */
@Component
class HeavyWork {
    private static final int AT_ONCE = 2;
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int TRIES = 100;

    private final Semaphore slots = new Semaphore(AT_ONCE);

    <T> Mono<T> run(Mono<T> work) {
        return Mono.using(slots::tryAcquire, granted -> granted ? work.singleOptional() : Mono.empty(), this::release)
                .repeatWhenEmpty(misses -> misses.take(TRIES).delayElements(PAUSE))
                .switchIfEmpty(Mono.error(() -> ApiException.tooManyRequests(
                        "Other models are being trained or evaluated. Try again shortly.", 10)))
                .flatMap(Mono::justOrEmpty);
    }

    private void release(boolean granted) {
        if (granted) {
            slots.release();
        }
    }
}
