package dev.nextbest.gateway.apikey;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.Secrets;
import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.storage.RefreshingCache;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.gateway.routing.RoutedService;
import dev.nextbest.gateway.routing.ServiceClients;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Issues, finds and revokes API keys. A key is 256 random bits, so a fast unsalted hash protects it. */
@Component
public class ApiKeyService {
    private static final String KEY_PREFIX = "nbk_";
    private static final Pattern KEY_FORMAT = Pattern.compile(KEY_PREFIX + "[0-9a-f]{64}");
    private static final int SHOWN_CHARACTERS = 12;
    private static final int MAX_KEYS = 1000;

    private final ServiceClients services;
    private final ApiKeyTable table;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;
    private final RefreshingCache<String, ApiKey> byHash;
    private final RefreshingCache<String, Set<String>> origins;

    ApiKeyService(
            ServiceClients services,
            ApiKeyTable table,
            TransactionalOperator transactions,
            Outbox outbox,
            Clock clock) {
        this.services = services;
        this.table = table;
        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
        this.byHash = new RefreshingCache<>(table::useByHash);
        this.origins = new RefreshingCache<>(all -> table.allowedOrigins());
    }

    /** Also finds a key that has expired or was revoked, so that the refusal can say so. */
    public Mono<ApiKey> find(String key) {
        return KEY_FORMAT.matcher(key).matches() ? byHash.get(Sha256.hex(key)) : Mono.empty();
    }

    /** Whether some key allows it. A preflight request bears no key. */
    public Mono<Boolean> isAllowedOrigin(String origin) {
        return origins.get("all").map(allowed -> AllowedOrigins.include(allowed, origin));
    }

    /** Joins the caller's transaction, if there is one. */
    public Mono<IssuedKey> issue(Caller caller, NewApiKey request) {
        Instant now = Timestamps.now(clock);
        if (request.expiresAt() != null && !request.expiresAt().isAfter(now)) {
            return Mono.error(ApiException.badRequest("expiresAt must be in the future."));
        }
        return Mono.fromSupplier(() -> describe(KEY_PREFIX + Secrets.generate(), caller.tenantId(), request, now))
                .subscribeOn(Schedulers.boundedElastic())
                .delayUntil(issued ->
                        tellDecisioning(issued.details(), issued.details().expiresAt()))
                .delayUntil(issued -> checkRoom(caller.tenantId())
                        .then(table.insert(issued.details(), Sha256.hex(issued.key())))
                        .then(outbox.append(
                                audit(caller, "create", null, issued.details()).toMessage(now)))
                        .as(transactions::transactional))
                .doOnNext(issued -> origins.forgetAll());
    }

    Mono<List<ApiKey>> list(UUID tenantId) {
        return table.unrevoked(tenantId).collectList();
    }

    Mono<Void> revoke(Caller caller, String id) {
        Instant now = Timestamps.now(clock);
        return Mono.justOrEmpty(Ids.parse(id))
                .flatMap(keyId -> table.revoke(caller.tenantId(), keyId, now))
                .switchIfEmpty(Mono.error(
                        ApiException.notFound("There is no API key in force with the id " + Text.quote(id) + ".")))
                .delayUntil(key -> outbox.append(
                        audit(caller, "revoke", key, key.revoked(now)).toMessage(now)))
                .as(transactions::transactional)
                .doOnSuccess(committed -> {
                    byHash.forgetAll();
                    origins.forgetAll();
                })
                // The key is revoked whether or not this arrives. Without it, some warnings go on.
                .flatMap(key -> tellDecisioning(key, Instant.EPOCH).onErrorComplete());
    }

    /** It warns of rules that a browser could pass by what it claims. */
    private Mono<Void> tellDecisioning(ApiKey key, @Nullable Instant validUntil) {
        return key.forBrowsers()
                ? services.post(
                                RoutedService.DECISIONING,
                                BrowserRequests.KEYS_PATH,
                                new BrowserRequests.KeyNotice(key.tenantId(), key.id(), validUntil))
                        .then()
                : Mono.empty();
    }

    private Mono<Void> checkRoom(UUID tenantId) {
        return table.unrevoked(tenantId)
                .count()
                .flatMap(count -> count < MAX_KEYS
                        ? Mono.empty()
                        : Mono.error(ApiException.badRequest("A tenant may have 1,000 API keys. Revoke one first.")));
    }

    private static IssuedKey describe(String key, UUID tenantId, NewApiKey request, Instant now) {
        ApiKey details = new ApiKey(
                Ids.next(),
                tenantId,
                requireNonNullElse(request.name(), "key-" + now.toEpochMilli()),
                key.substring(0, SHOWN_CHARACTERS),
                request.role(),
                request.scopes(),
                request.checkedOrigins(),
                request.expiresAt(),
                null,
                null,
                now);
        return new IssuedKey(details, key, "Store this key now. It cannot be shown again.");
    }

    private static AuditEvent audit(Caller caller, String action, @Nullable ApiKey before, ApiKey after) {
        AuditEvent.Subject subject =
                new AuditEvent.Subject("api_key", after.id().toString(), after.name(), null);
        return AuditEvent.of(caller, AuditEvent.Category.AUTH, action, subject).withChange(before, after);
    }
}
