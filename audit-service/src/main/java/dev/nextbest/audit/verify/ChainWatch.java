package dev.nextbest.audit.verify;

import dev.nextbest.audit.chain.ChainTable;
import dev.nextbest.common.storage.BackgroundLoop;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Checks the tenants' chains in turn, so that a break is found before somebody asks. */
@Component
class ChainWatch extends BackgroundLoop {
    private static final Duration PAUSE = Duration.ofSeconds(10);
    private static final int NEWEST = 2000;

    private final ChainTable entries;
    private final ChainVerifier verifier;
    private final ChainHealth health;
    private volatile @Nullable UUID last;

    ChainWatch(ChainTable entries, ChainVerifier verifier, ChainHealth health) {
        this.entries = entries;
        this.verifier = verifier;
        this.health = health;
    }

    /** A broken chain is checked whole, which stops at the break, and alone can show that it was mended. */
    @Override
    protected Flux<?> work() {
        return Mono.delay(PAUSE)
                .then(Mono.defer(() -> entries.tenantAfter(last).switchIfEmpty(entries.tenantAfter(null))))
                .doOnNext(tenantId -> last = tenantId)
                .flatMap(tenantId -> verifier.verify(tenantId, health.isBroken(tenantId) ? Long.MAX_VALUE : NEWEST))
                .repeat();
    }
}
