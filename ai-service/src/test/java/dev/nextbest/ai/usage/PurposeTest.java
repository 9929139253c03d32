package dev.nextbest.ai.usage;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

class PurposeTest {
    @Test
    void aChatThatKeepsTalkingIsStoppedAtSixtySeconds() {
        AtomicBoolean cancelled = new AtomicBoolean();
        StepVerifier.withVirtualTime(() -> Purpose.CHAT.withinLimit(
                        Flux.interval(Duration.ofSeconds(7)).doOnCancel(() -> cancelled.set(true))))
                .thenAwait(Duration.ofSeconds(60))
                .expectNextCount(8)
                .verifyErrorMessage("The answer was stopped at its limit of 60 s.");
        assertThat(cancelled).isTrue();
    }
}
