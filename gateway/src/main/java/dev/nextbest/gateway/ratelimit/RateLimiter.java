package dev.nextbest.gateway.ratelimit;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.gateway.ApiPath;
import java.time.Clock;
import java.time.Duration;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Counts each tenant's requests on this replica. */
@Component
public class RateLimiter {
    private record Counter(UUID tenantId, RateLimits.Group group) {}

    private final Clock clock;
    private final LoadingCache<Counter, SlidingWindow> windows = Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofSeconds(2L * SlidingWindow.SECONDS))
            .build(counter -> new SlidingWindow());

    RateLimiter(Clock clock) {
        this.clock = clock;
    }

    /** Throws a 429 when the request is one too many. */
    public void admit(UUID tenantId, RateLimits limits, ApiPath path) {
        RateLimits.Group group = RateLimits.Group.of(path);
        int wait = windows.get(new Counter(tenantId, group)).tryAdmit(clock.millis() / 1000, limits.of(group));
        if (wait > 0) {
            throw ApiException.tooManyRequests(
                    "The %s limit of %d requests per 60 s is used up. Try again in %d s, or ask the operator to raise it."
                            .formatted(Text.lower(group), limits.of(group), wait),
                    Math.min(wait, SlidingWindow.SECONDS));
        }
    }
}
