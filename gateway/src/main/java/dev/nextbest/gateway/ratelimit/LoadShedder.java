package dev.nextbest.gateway.ratelimit;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.gateway.ApiPath;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/**
 * Refuses recommends and responds at once while too many are waiting for their answers. A longer queue would only make
 * each of them slower, and hold more memory.
 */
@Component
public class LoadShedder {
    static final int PER_TENANT = 512;
    static final int IN_ALL = 4 * PER_TENANT;

    private final Map<UUID, Integer> waiting = new HashMap<>();
    private int total;

    public Mono<Void> guard(UUID tenantId, ApiPath path, Mono<Void> request) {
        if (!path.resource().equals("recommend") && !path.resource().equals("respond")) {
            return request;
        }
        return Mono.using(() -> enter(tenantId), entered -> request, this::leave);
    }

    private synchronized UUID enter(UUID tenantId) {
        if (total >= IN_ALL || waiting.getOrDefault(tenantId, 0) >= PER_TENANT) {
            throw ApiException.unavailable(
                    "Too many recommend and respond requests are waiting. Nothing was recorded; try again shortly.");
        }
        total++;
        waiting.merge(tenantId, 1, Integer::sum);
        return tenantId;
    }

    private synchronized void leave(UUID tenantId) {
        total--;
        waiting.computeIfPresent(tenantId, (id, count) -> count == 1 ? null : count - 1);
    }
}
