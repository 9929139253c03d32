package dev.nextbest.gateway.signin;

import dev.nextbest.common.Ids;
import dev.nextbest.common.Secrets;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Requests;
import dev.nextbest.gateway.GatewaySettings;
import io.swagger.v3.oas.annotations.Hidden;
import java.net.URI;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Single sign-on. These are pages for a browser, so every way out is a redirect; the console words the {@code problem}. */
@Hidden
@RestController
class OidcController implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(OidcController.class);
    private static final String START = "/api/v1/auth/oidc/start";
    private static final String CALLBACK = "/api/v1/auth/oidc/callback";
    private static final Pattern ATTEMPT = Pattern.compile("([0-9a-f]{64})\\.(.*)");

    private final IdentityProvider provider;
    private final OidcSettings oidc;
    private final GatewaySettings settings;
    private final SignIns signIns;
    private final Cookies cookies;

    /** Of their own, so that a slow provider holds up nothing else. */
    private final Scheduler threads = Schedulers.newBoundedElastic(4, 16, "oidc");

    OidcController(
            IdentityProvider provider, OidcSettings oidc, GatewaySettings settings, SignIns signIns, Cookies cookies) {
        this.provider = provider;
        this.oidc = oidc;
        this.settings = settings;
        this.signIns = signIns;
        this.cookies = cookies;
    }

    @GetMapping(START)
    @Requires(Access.PUBLIC)
    Mono<ResponseEntity<Void>> start(
            @RequestParam(required = false) @Nullable UUID tenantId, ServerWebExchange exchange) {
        return redirect(Mono.fromCallable(() -> {
                    String secret = Secrets.generate();
                    cookies.setAttempt(exchange, secret + "." + Objects.toString(tenantId, ""));
                    return provider.signInPage(secret, callback(exchange));
                })
                .subscribeOn(threads));
    }

    @GetMapping(CALLBACK)
    @Requires(Access.PUBLIC)
    Mono<ResponseEntity<Void>> finish(ServerWebExchange exchange) {
        String code = Objects.toString(exchange.getRequest().getQueryParams().getFirst("code"), "");
        String state = exchange.getRequest().getQueryParams().getFirst("state");
        Matcher attempt = ATTEMPT.matcher(Cookies.attempt(exchange.getRequest()).orElse(""));
        cookies.setAttempt(exchange, "");
        if (code.isBlank()
                || !attempt.matches()
                || !IdentityProvider.state(attempt.group(1)).equals(state)) {
            return redirect(Mono.just(problem("interrupted")));
        }
        return redirect(Mono.fromCallable(() -> provider.verifiedEmail(code, attempt.group(1), callback(exchange))
                        .orElse(null))
                .subscribeOn(threads)
                .flatMap(email -> signIns.withVerifiedEmail(
                        email, Ids.parse(attempt.group(2)).orElse(null), Requests.id(exchange)))
                .doOnNext(open -> cookies.setSession(exchange, open.secret()))
                .map(open -> URI.create("/"))
                .defaultIfEmpty(problem("unknown_user")));
    }

    @Override
    public void close() {
        threads.dispose();
    }

    private Mono<ResponseEntity<Void>> redirect(Mono<URI> target) {
        if (!oidc.isOn()) {
            throw ApiException.notFound("Single sign-on is not set up. The operator sets NEXTBEST_OIDC_ISSUER.");
        }
        return target.doOnError(failure -> LOG.warn("Single sign-on failed: {}", Text.quote(failure)))
                .onErrorReturn(problem("provider"))
                .map(address -> ResponseEntity.status(HttpStatus.FOUND)
                        .location(address)
                        .cacheControl(CacheControl.noStore())
                        .build());
    }

    private URI callback(ServerWebExchange exchange) {
        return URI.create(settings.publicUrl(exchange.getRequest()) + CALLBACK);
    }

    private static URI problem(String code) {
        return URI.create("/sign-in?problem=" + code);
    }
}
