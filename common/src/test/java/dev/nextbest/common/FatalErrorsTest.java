package dev.nextbest.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

class FatalErrorsTest {
    @Test
    void onlyAFailureOfTheJvmEndsTheProcess() {
        BlockingQueue<Integer> exits = new LinkedBlockingQueue<>();
        FatalErrors.endProcessWith(exits::add);
        Scheduler thread = Schedulers.newSingle("failing");
        try {
            for (Error failure : List.of(new StackOverflowError(), new InternalError("Out of space in CodeCache"))) {
                Mono.fromRunnable(() -> {
                            throw failure;
                        })
                        .subscribeOn(thread)
                        .subscribe();
            }
            Mono.just(1).publishOn(thread).block();
            assertThat(exits).containsExactly(3);
        } finally {
            thread.dispose();
            Schedulers.resetOnHandleError();
        }
    }
}
