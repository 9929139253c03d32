package dev.nextbest.gateway.access;

import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.web.RequestState;
import dev.nextbest.gateway.ApiPath;
import dev.nextbest.gateway.GatewaySettings;
import dev.nextbest.gateway.access.browser.BrowserGate;
import dev.nextbest.gateway.ratelimit.LoadShedder;
import dev.nextbest.gateway.ratelimit.RateLimiter;
import dev.nextbest.gateway.ratelimit.RateLimits;
import dev.nextbest.gateway.signin.SessionSecurity;
import dev.nextbest.gateway.tenant.TenantService;
import java.util.function.Function;
import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Component;
import org.springframework.web.cors.reactive.CorsUtils;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Lets an API request in once its key, its rate and its declared size have passed. */
@Component
class AdmissionFilter implements WebFilter {
    private final BrowserGate browsers;
    private final Authenticator authenticator;
    private final SessionSecurity sessions;
    private final TenantService tenants;
    private final RateLimiter limiter;
    private final LoadShedder shedder;
    private final boolean limitsRates;

    AdmissionFilter(
            BrowserGate browsers,
            Authenticator authenticator,
            SessionSecurity sessions,
            TenantService tenants,
            RateLimiter limiter,
            LoadShedder shedder,
            GatewaySettings settings) {
        this.browsers = browsers;
        this.shedder = shedder;
        this.authenticator = authenticator;
        this.sessions = sessions;
        this.tenants = tenants;
        this.limiter = limiter;
        this.limitsRates = settings.limitsRates();
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        return ApiPath.of(exchange).map(path -> filter(exchange, path, chain)).orElseGet(() -> chain.filter(exchange));
    }

    private Mono<Void> filter(ServerWebExchange exchange, ApiPath path, WebFilterChain chain) {
        if (path.isForBrowsers() && CorsUtils.isPreFlightRequest(exchange.getRequest())) {
            return browsers.answerPreflight(exchange);
        }
        if (path.isSegment()) {
            return SegmentRequests.normalize(exchange, path).flatMap(ordinary -> pass(ordinary, path, chain));
        }
        return usesSession(exchange, path)
                ? sessions.filter(exchange, secured -> pass(secured, path, chain))
                : pass(exchange, path, chain);
    }

    /** Keys are the hot path, and need nothing of Spring Security. */
    private static boolean usesSession(ServerWebExchange exchange, ApiPath path) {
        return path.isPublic() || !(path.isWebhook() || Authenticator.hasKey(exchange));
    }

    private Mono<Void> pass(ServerWebExchange exchange, ApiPath path, WebFilterChain chain) {
        return path.isPublic()
                ? chain.filter(exchange)
                : admit(exchange, path)
                        .flatMap(admitted ->
                                shedder.guard(RequestState.caller(admitted).identity(), path, chain.filter(admitted)));
    }

    private Mono<ServerWebExchange> admit(ServerWebExchange exchange, ApiPath path) {
        HttpHeaders headers = exchange.getRequest().getHeaders();
        return Mono.defer(() -> path.isWebhook()
                        ? authenticator.authenticateWebhook(exchange)
                        : authenticator.authenticate(exchange))
                .flatMap(identity -> {
                    RequestState.identify(exchange, identity);
                    if (!path.takesFile() && headers.getContentLength() > JsonInput.MAX_BYTES) {
                        return Mono.error(JsonInput.tooLarge());
                    }
                    return identity.fromBrowser()
                            ? browsers.open(exchange, path, identity)
                                    .flatMap(request -> limit(
                                                    identity,
                                                    limits ->
                                                            limiter.admitBrowser(identity, limits, request.visitors()))
                                            .thenReturn(request.exchange()))
                            : limit(identity, limits -> limiter.admit(identity, limits, path))
                                    .thenReturn(exchange);
                });
    }

    private Mono<Void> limit(Identity identity, Function<RateLimits, Mono<Void>> admit) {
        return limitsRates && identity.actorType().belongsToTenant()
                ? tenants.rateLimits(identity.tenantId()).flatMap(admit)
                : Mono.empty();
    }
}
