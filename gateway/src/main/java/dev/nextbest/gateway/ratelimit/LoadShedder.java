package dev.nextbest.gateway.ratelimit;

import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.web.ConcurrencyLimiter;
import dev.nextbest.gateway.ApiPath;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/**
 * Refuses recommends, responds and events at once while too many are waiting for their answers. A longer queue would only make
 * each of them slower, and hold more memory.
 */
@Component
public class LoadShedder {
    static final int PER_TENANT = 512;
    static final int IN_ALL = 4 * PER_TENANT;

    private final ConcurrencyLimiter waiting = new ConcurrencyLimiter(
            PER_TENANT,
            IN_ALL,
            "Too many recommend and respond requests are waiting. Nothing was recorded; try again shortly.");

    /** Apart from the servers', so that a flood from browsers cannot take their places. */
    private final ConcurrencyLimiter browsers = new ConcurrencyLimiter(
            PER_TENANT / 2,
            IN_ALL / 2,
            "Too many requests from browsers are waiting. Nothing was recorded; try again shortly.");

    /** Apart from recommend's, so that a chatty site cannot take the places of its own decisions. */
    private final ConcurrencyLimiter events = new ConcurrencyLimiter(
            PER_TENANT / 2,
            IN_ALL / 2,
            "Too many requests with events are waiting. Nothing was recorded; try again shortly.");

    public Mono<Void> guard(Identity identity, ApiPath path, Mono<Void> request) {
        return identity.fromBrowser()
                ? within(browsers, identity.tenantId(), request)
                : guard(identity.tenantId(), path, request);
    }

    Mono<Void> guard(UUID tenantId, ApiPath path, Mono<Void> request) {
        if (path.isSegment() || path.resource().equals("events")) {
            return within(events, tenantId, request);
        }
        return path.resource().equals("recommend") || path.resource().equals("respond")
                ? within(waiting, tenantId, request)
                : request;
    }

    private static Mono<Void> within(ConcurrencyLimiter limiter, UUID tenantId, Mono<Void> request) {
        return Mono.using(() -> limiter.enter(tenantId), entered -> request, limiter::leave);
    }
}
