package dev.nextbest.gateway.audit;

import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.Ids;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.gateway.ApiPath;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Enters the first refusal of its kind at once, and those that follow as a count, so that a flood cannot fill the log. */
@Component
public class RefusalAuditor extends BackgroundLoop {

    private static final Logger LOG = LoggerFactory.getLogger(RefusalAuditor.class);
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    /** Beyond that, an actor's refusals in one interval are all of one kind. */
    private static final int MAX_ROUTES = 20;

    private static final String OTHER = "*";

    /** Only the first segment is kept: the rest of a path may be a customer's id or a token. */
    private static final Pattern RESOURCE = Pattern.compile("[a-z-]{1,30}");

    private record Kind(Identity actor, int status, String route, String reason) {}

    private final Outbox outbox;
    private final Clock clock;

    /** How many followed since a kind's last entry. */
    private Map<Kind, Long> repeats = new HashMap<>();

    private Map<Identity, Integer> routes = new HashMap<>();

    RefusalAuditor(Outbox outbox, Clock clock) {
        this.outbox = outbox;
        this.clock = clock;
    }

    /** Never fails: a refusal must stay a refusal while the database is down. */
    Mono<Void> note(Caller caller, HttpMethod method, ApiPath path, int status) {
        boolean plain = List.of(HttpMethod.values()).contains(method)
                && RESOURCE.matcher(path.resource()).matches();
        return note(caller, status, plain ? method + " /" + path.resource() : OTHER, reason(status));
    }

    /** Its refusals are redirects, so their status does not show them. The reasons must be few. */
    public Mono<Void> noteSingleSignOn(Caller caller, String reason) {
        return note(caller, HttpStatus.FOUND.value(), "GET /auth/oidc", reason);
    }

    private Mono<Void> note(Caller caller, int status, String route, String reason) {
        Kind asked = new Kind(caller.identity().withUserId(null).withCustomer(null), status, route, reason);
        return countUnlessFirst(asked)
                .map(kind -> write(Map.of(kind, 1L), caller))
                .orElse(Mono.empty());
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(INTERVAL)
                .then(Mono.defer(() -> write(takeRepeats(), null)))
                .repeat();
    }

    @Override
    public void stop() {
        super.stop();
        write(takeRepeats(), null)
                .timeout(Duration.ofSeconds(2))
                .onErrorComplete()
                .block();
    }

    private synchronized Optional<Kind> countUnlessFirst(Kind asked) {
        boolean tooMany = !repeats.containsKey(asked) && routes.merge(asked.actor(), 1, Integer::sum) > MAX_ROUTES;
        Kind kind = tooMany ? new Kind(asked.actor(), asked.status(), OTHER, asked.reason()) : asked;
        return repeats.merge(kind, 0L, (count, none) -> count + 1) == 0 ? Optional.of(kind) : Optional.empty();
    }

    /** A kind that is still flooding stays known, so that it gets one entry for each interval. */
    private synchronized Map<Kind, Long> takeRepeats() {
        Map<Kind, Long> taken = repeats;
        taken.values().removeIf(count -> count == 0);
        repeats = new HashMap<>();
        routes = new HashMap<>();
        for (Kind kind : taken.keySet()) {
            repeats.put(kind, 0L);
            routes.merge(kind.actor(), 1, Integer::sum);
        }
        return taken;
    }

    private synchronized void putBack(Map<Kind, Long> counts) {
        counts.forEach((kind, count) -> repeats.merge(kind, count, Long::sum));
    }

    private Mono<Void> write(Map<Kind, Long> counts, @Nullable Caller caller) {
        List<Message> entries = counts.entrySet().stream()
                .map(count -> entry(count.getKey(), count.getValue(), caller).toMessage(Timestamps.now(clock)))
                .toList();
        return outbox.append(entries).onErrorResume(failure -> {
            LOG.warn("Refusals could not be entered in the audit log yet: {}", failure.toString());
            putBack(counts);
            return Mono.empty();
        });
    }

    private static String reason(int status) {
        return switch (status) {
            case 401 -> "The key or session is missing, unknown, expired or revoked.";
            case 403 -> "The caller may not do this.";
            default -> "A limit is used up.";
        };
    }

    private static AuditEvent entry(Kind kind, long count, @Nullable Caller caller) {
        return AuditEvent.of(
                        requireNonNullElseGet(
                                caller,
                                () -> new Caller(kind.actor(), Ids.next().toString())),
                        AuditEvent.Category.SECURITY,
                        "access_denied",
                        new AuditEvent.Subject("route", kind.route(), null, null))
                .withMetadata(Json.object().put("httpStatus", kind.status()).put("count", count))
                .withResult(AuditEvent.Result.DENIED, kind.reason());
    }
}
