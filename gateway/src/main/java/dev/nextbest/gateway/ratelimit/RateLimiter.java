package dev.nextbest.gateway.ratelimit;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.KeyedBatcher;
import dev.nextbest.common.text.Text;
import dev.nextbest.gateway.ApiPath;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Counts each tenant's requests across all replicas. A replica takes a hundredth of a limit from the shared count at a
 * time, so that few requests wait for the database and no limit is ever passed.
 */
@Component
public class RateLimiter {
    private static final int SHARES = 100;

    private final SharedWindows windows;
    private final Clock clock;
    private final LoadingCache<SharedWindows.Counter, LocalQuota> quotas = Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofSeconds(2L * SlidingWindow.SECONDS))
            .build(counter -> new LocalQuota());
    private final KeyedBatcher<SharedWindows.Counter, Integer, Integer> draws =
            new KeyedBatcher<>(GroupCommit.Pace.LOOK_UP, this::draw);

    /** Each replica counts these alone: a shared count would cost a write to the database for nearly every request. */
    private final LoadingCache<SharedWindows.Counter, SlidingWindow> visitors = Caffeine.newBuilder()
            .maximumSize(50_000)
            .expireAfterAccess(Duration.ofSeconds(SlidingWindow.SECONDS + 1))
            .build(counter -> new SlidingWindow(0, new Integer[0]));

    RateLimiter(SharedWindows windows, Clock clock) {
        this.windows = windows;
        this.clock = clock;
    }

    /** Fails with a 429 when the request is one too many. */
    public Mono<Void> admit(Identity identity, RateLimits limits, ApiPath path) {
        // A caller picks its users' labels, so their chats count against the tenant's limit as well.
        Mono<Void> ofTenant =
                admit(new SharedWindows.Counter(identity.tenantId(), RateLimits.Group.of(path), ""), limits);
        return path.isChat()
                ? ofTenant.then(Mono.defer(() -> admit(
                        new SharedWindows.Counter(identity.tenantId(), RateLimits.Group.CHAT, identity.user()),
                        limits)))
                : ofTenant;
    }

    /** The visitors' limits come first, so that one of them cannot use up the key's. */
    public Mono<Void> admitBrowser(Identity key, RateLimits limits, Set<String> customerKeys) {
        return Flux.fromIterable(customerKeys)
                .concatMap(customer -> admitVisitor(
                        new SharedWindows.Counter(key.tenantId(), RateLimits.Group.VISITOR, customer),
                        limits.visitor()))
                .then(Mono.defer(() -> admit(
                        new SharedWindows.Counter(key.tenantId(), RateLimits.Group.BROWSER, key.actorId()), limits)));
    }

    private Mono<Void> admitVisitor(SharedWindows.Counter counter, int limit) {
        SlidingWindow window = visitors.get(counter);
        synchronized (window) {
            return verdict(counter, limit, window.admit(second(), limit, 1) == 1 ? 0 : window.secondsUntilRoom(limit));
        }
    }

    private Mono<Void> admit(SharedWindows.Counter counter, RateLimits limits) {
        int limit = limits.of(counter.group());
        int wait = quotas.get(counter).tryAdmit(second(), limit);
        return wait == LocalQuota.UNKNOWN
                ? draws.submit(counter, limit).flatMap(drawn -> verdict(counter, limit, drawn))
                : verdict(counter, limit, wait);
    }

    /** @param limits one for each waiting request; the newest holds */
    private Mono<List<Integer>> draw(SharedWindows.Counter counter, List<Integer> limits) {
        LocalQuota quota = quotas.get(counter);
        int limit = limits.get(limits.size() - 1);
        long second = second();
        return windows.draw(counter, second, limit, limits.size() + limit / SHARES, quota.surrender())
                .map(grant -> quota.refill(second, limit, grant, limits.size()));
    }

    private long second() {
        return clock.millis() / 1000;
    }

    private static Mono<Void> verdict(SharedWindows.Counter counter, int limit, int wait) {
        return wait == 0
                ? Mono.empty()
                : Mono.error(ApiException.tooManyRequests(
                        refusal(counter, limit, wait), Math.min(wait, SlidingWindow.SECONDS)));
    }

    private static String refusal(SharedWindows.Counter counter, int limit, int wait) {
        String group = Text.lower(counter.group());
        String refusal =
                "The %s limit of %d requests per 60 s is used up. Try again in %d s, or ask the operator to raise \"%s\" with PUT /api/v1/tenants/%s/rate-limits."
                        .formatted(group, limit, wait, group, counter.tenantId());
        return counter.group() == RateLimits.Group.RESPOND
                ? refusal
                        + " POST /api/v1/respond/bulk takes up to 1,000 outcomes in one request, and has a limit of its own."
                : refusal;
    }
}
