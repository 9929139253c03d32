package dev.nextbest.decisioning.contact;

import dev.nextbest.common.storage.BackgroundLoop;
import java.time.Duration;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Moves the amounts that recommend has set aside into the offers' totals. */
@Component
class UsageFolder extends BackgroundLoop {

    private static final Duration INTERVAL = Duration.ofSeconds(1);

    private final UsageTable usage;

    UsageFolder(UsageTable usage) {
        this.usage = usage;
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(INTERVAL).then(usage.fold()).repeat();
    }
}
