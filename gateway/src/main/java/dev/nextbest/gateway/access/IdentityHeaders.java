package dev.nextbest.gateway.access;

import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.IdentityTokens;
import dev.nextbest.common.web.Requests;
import java.util.List;
import org.springframework.cloud.gateway.filter.headers.HttpHeadersFilter;
import org.springframework.core.Ordered;
import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;

/** Replaces whatever the caller said about itself with the signed identity. The key never leaves the gateway. */
@Component
class IdentityHeaders implements HttpHeadersFilter, Ordered {
    private static final List<String> DROPPED = List.of(
            Authenticator.KEY_HEADER,
            HttpHeaders.AUTHORIZATION,
            HttpHeaders.COOKIE,
            HttpHeaders.EXPECT,
            "X-Tenant-Id",
            "X-User-Id",
            "X-User-Role");

    private final IdentityTokens tokens;

    IdentityHeaders(IdentityTokens tokens) {
        this.tokens = tokens;
    }

    @Override
    public HttpHeaders filter(HttpHeaders received, ServerWebExchange exchange) {
        Caller caller = Requests.caller(exchange);
        HttpHeaders forwarded = HttpHeaders.copyOf(received);
        DROPPED.forEach(forwarded::remove);
        forwarded.set(IdentityTokens.HEADER, tokens.sign(caller.identity()));
        forwarded.set(Requests.ID_HEADER, caller.requestId());
        return forwarded;
    }

    /** After the hop-by-hop filter, which removes any header that the caller names in {@code Connection}. */
    @Override
    public int getOrder() {
        return Ordered.LOWEST_PRECEDENCE;
    }
}
