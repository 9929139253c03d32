package dev.nextbest.gateway.ratelimit;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.text.Text;
import dev.nextbest.gateway.ApiPath;
import java.time.Clock;
import java.time.Duration;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Counts each tenant's requests on this replica. */
@Component
public class RateLimiter {
    private record Counter(UUID tenantId, RateLimits.Group group, String user) {}

    private final Clock clock;
    private final LoadingCache<Counter, SlidingWindow> windows = Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofSeconds(2L * SlidingWindow.SECONDS))
            .build(counter -> new SlidingWindow());

    RateLimiter(Clock clock) {
        this.clock = clock;
    }

    /** Throws a 429 when the request is one too many. */
    public void admit(Identity identity, RateLimits limits, ApiPath path) {
        // A caller picks its users' labels, so their chats count against the tenant's limit as well.
        admit(new Counter(identity.tenantId(), RateLimits.Group.of(path), ""), limits);
        if (path.isChat()) {
            admit(new Counter(identity.tenantId(), RateLimits.Group.CHAT, identity.user()), limits);
        }
    }

    private void admit(Counter counter, RateLimits limits) {
        RateLimits.Group group = counter.group();
        int wait = windows.get(counter).tryAdmit(clock.millis() / 1000, limits.of(group));
        if (wait > 0) {
            throw ApiException.tooManyRequests(
                    "The %s limit of %d requests per 60 s is used up. Try again in %d s, or ask the operator to raise it."
                            .formatted(Text.lower(group), limits.of(group), wait),
                    Math.min(wait, SlidingWindow.SECONDS));
        }
    }
}
