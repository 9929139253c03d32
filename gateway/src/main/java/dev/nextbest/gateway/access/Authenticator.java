package dev.nextbest.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.WebhookProtocol;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.RequestState;
import dev.nextbest.gateway.GatewaySettings;
import dev.nextbest.gateway.access.browser.BrowserGate;
import dev.nextbest.gateway.apikey.ApiKey;
import dev.nextbest.gateway.apikey.ApiKeyService;
import dev.nextbest.gateway.routing.RoutedService;
import dev.nextbest.gateway.routing.ServiceClients;
import dev.nextbest.gateway.routing.WebhookTokens;
import dev.nextbest.gateway.signin.SessionSecurity;
import dev.nextbest.gateway.signin.SignInCookies;
import java.security.MessageDigest;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Establishes who is calling from the request's key, or else its session. */
@Component
class Authenticator {
    static final String KEY_HEADER = "X-API-Key";

    private static final String BEARER = "Bearer ";
    private static final int MAX_USER_ID_LENGTH = 255;

    private final BrowserGate browsers;
    private final ApiKeyService keys;
    private final ServiceClients services;
    private final byte[] operatorKey;
    private final Clock clock;

    Authenticator(
            BrowserGate browsers, ApiKeyService keys, ServiceClients services, GatewaySettings settings, Clock clock) {
        this.browsers = browsers;
        this.services = services;
        this.keys = keys;
        this.operatorKey = settings.operatorKey().getBytes(UTF_8);
        this.clock = clock;
    }

    static boolean hasKey(ServerWebExchange exchange) {
        return presentedKey(exchange.getRequest().getHeaders()) != null;
    }

    Mono<Identity> authenticate(ServerWebExchange exchange) {
        HttpHeaders headers = exchange.getRequest().getHeaders();
        String key = presentedKey(headers);
        if (key == null) {
            return SignInCookies.session(exchange.getRequest()).isPresent()
                    ? SessionSecurity.identity()
                    : Mono.error(
                            ApiException.unauthorized("Send an API key, as X-API-Key or as Authorization: Bearer."));
        }
        if (MessageDigest.isEqual(key.getBytes(UTF_8), operatorKey)) {
            return Mono.just(Identity.operator());
        }
        return keys.find(key)
                .switchIfEmpty(Mono.error(() -> ApiException.unauthorized("The API key is not valid.")))
                .map(found -> {
                    RequestState.claim(exchange, found.identity());
                    if (found.forBrowsers()) {
                        browsers.checkOrigin(found, exchange);
                    }
                    return identity(found, headers);
                });
    }

    /** Nothing is cached, so that a webhook stops the moment it is switched off. */
    Mono<Identity> authenticateWebhook(ServerWebExchange exchange) {
        return Mono.justOrEmpty(exchange.getRequest().getHeaders().getFirst(WebhookTokens.HEADER))
                // The header is the gateway's own only where it has taken a token out of the URL.
                .filter(hash -> exchange.getRequest().getURI().getRawPath().startsWith(WebhookProtocol.PATH + "-"))
                .flatMap(hash -> services.find(RoutedService.AI, WebhookProtocol.LOOKUP_PATH, hash))
                .switchIfEmpty(Mono.error(() -> ApiException.unauthorized("The webhook's token is not valid.")))
                .map(found -> {
                    WebhookProtocol.Bearer bearer = Binder.bindStored(found, WebhookProtocol.Bearer.class);
                    RequestState.claim(exchange, bearer.identity());
                    if (!bearer.active()) {
                        throw ApiException.forbidden("The webhook is disabled. An editor can switch it on again.");
                    }
                    return bearer.identity();
                });
    }

    private Identity identity(ApiKey key, HttpHeaders headers) {
        if (key.revokedAt() != null) {
            throw ApiException.unauthorized("The API key was revoked. Ask an admin for a new one.");
        }
        if (key.expiresAt() != null && !clock.instant().isBefore(key.expiresAt())) {
            throw ApiException.unauthorized("The API key has expired. Ask an admin for a new one.");
        }
        String claimedTenant = headers.getFirst("X-Tenant-Id");
        if (claimedTenant != null
                && !claimedTenant.equalsIgnoreCase(key.tenantId().toString())) {
            throw ApiException.forbidden("X-Tenant-Id is not the tenant of this key. Leave the header out.");
        }
        if (!key.forBrowsers() && headers.containsHeader(BrowserGate.TOKEN_HEADER)) {
            throw ApiException.badRequest(
                    "X-Customer-Token goes with a browser key. This key may name any customer, so the token would restrict nothing.");
        }
        return key.forBrowsers()
                ? browsers.identity(key, headers)
                : key.identity().withUserId(userId(headers));
    }

    private static @Nullable String userId(HttpHeaders headers) {
        String label = headers.getFirst("X-User-Id");
        if (label != null && (label.length() > MAX_USER_ID_LENGTH || !Text.isStorable(label))) {
            throw ApiException.badRequest("X-User-Id must be text of at most 255 characters.");
        }
        return label;
    }

    private static @Nullable String presentedKey(HttpHeaders headers) {
        String key = headers.getFirst(KEY_HEADER);
        if (key != null && !key.isEmpty()) {
            return key;
        }
        String authorization = headers.getFirst(HttpHeaders.AUTHORIZATION);
        if (authorization != null && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            return authorization.substring(BEARER.length()).strip();
        }
        return null;
    }
}
