package dev.nextbest.gateway.routing;

import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.IdentityTokens;
import dev.nextbest.common.web.RequestState;
import dev.nextbest.common.web.trace.Tracing;
import dev.nextbest.gateway.ApiPath;
import dev.nextbest.gateway.GatewaySettings;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.cloud.gateway.filter.headers.HttpHeadersFilter;
import org.springframework.http.HttpHeaders;
import org.springframework.web.server.ServerWebExchange;

/**
 * Drops the headers that concern one connection only, and replaces whatever the caller said about itself with the
 * signed identity. The key never leaves the gateway.
 */
final class ForwardedHeaders implements HttpHeadersFilter {

    private static final List<String> HOP_BY_HOP = List.of(
            "Connection",
            "Keep-Alive",
            "Transfer-Encoding",
            "TE",
            "Trailer",
            "Upgrade",
            "Proxy-Authorization",
            "Proxy-Authenticate");
    private static final List<String> CLAIMS = List.of(
            "X-API-Key",
            "Authorization",
            "Cookie",
            "X-Customer-Token",
            WebhookTokens.HEADER,
            Tracing.HEADER,
            "Expect",
            "X-Tenant-Id",
            "X-User-Id",
            "X-User-Role",
            "Forwarded",
            "X-Forwarded-For",
            "X-Forwarded-Host",
            "X-Forwarded-Port",
            "X-Forwarded-Proto",
            "X-Forwarded-Prefix",
            "X-Forwarded-Ssl");
    private static final Set<String> DROPPED = Stream.concat(HOP_BY_HOP.stream(), CLAIMS.stream())
            .map(name -> name.toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());

    private final IdentityTokens tokens;
    private final GatewaySettings settings;

    ForwardedHeaders(IdentityTokens tokens, GatewaySettings settings) {
        this.settings = settings;
        this.tokens = tokens;
    }

    /** For the way back. */
    static HttpHeadersFilter ofReplies() {
        return new HttpHeadersFilter() {
            @Override
            public HttpHeaders filter(HttpHeaders reply, ServerWebExchange exchange) {
                return withoutDropped(reply);
            }

            @Override
            public boolean supports(HttpHeadersFilter.Type type) {
                return type == HttpHeadersFilter.Type.RESPONSE;
            }
        };
    }

    @Override
    public HttpHeaders filter(HttpHeaders received, ServerWebExchange exchange) {
        Caller caller = RequestState.caller(exchange);
        HttpHeaders forwarded = withoutDropped(received);
        forwarded.set(IdentityTokens.HEADER, tokens.sign(caller.identity()));
        forwarded.set(RequestState.ID_HEADER, caller.requestId());
        Tracing.pass(caller.traceparent(), forwarded);
        if (!received.containsHeader(HttpHeaders.CONTENT_LENGTH)
                && !received.containsHeader(HttpHeaders.TRANSFER_ENCODING)) {
            // It has no body. Unsaid, it would go on in chunks, which a service takes for one.
            forwarded.setContentLength(0);
        }
        if (ApiPath.of(exchange)
                .filter(path -> path.resource().equals("agents"))
                .isPresent()) {
            forwarded.set(RequestState.PUBLIC_URL_HEADER, settings.publicUrl(exchange.getRequest()));
        }
        return forwarded;
    }

    private static HttpHeaders withoutDropped(HttpHeaders headers) {
        HttpHeaders kept = new HttpHeaders();
        headers.forEach((name, values) -> {
            if (!DROPPED.contains(name.toLowerCase(Locale.ROOT))) {
                kept.put(name, values);
            }
        });
        // With both, the two ends could disagree on where the body stops.
        if (headers.containsHeader(HttpHeaders.TRANSFER_ENCODING)) {
            kept.remove(HttpHeaders.CONTENT_LENGTH);
        }
        return kept;
    }
}
