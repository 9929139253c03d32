package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpHeaders;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Runs first: times every request, gives its reply the request id, and refuses addresses that no route could handle. */
@Order(Ordered.HIGHEST_PRECEDENCE + 10)
final class RequestFilter implements WebFilter {
    private final RequestTimer timer;

    RequestFilter(MeterRegistry meters) {
        this.timer = new RequestTimer(meters);
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        long start = System.nanoTime();
        exchange.getResponse().beforeCommit(() -> {
            timer.record(exchange, System.nanoTime() - start);
            HttpHeaders headers = exchange.getResponse().getHeaders();
            headers.set(Requests.ID_HEADER, Requests.id(exchange));
            headers.set("X-Content-Type-Options", "nosniff");
            return Mono.empty();
        });
        URI address = exchange.getRequest().getURI();
        if (hasNul(address.getRawPath()) || hasNul(address.getRawQuery())) {
            return Mono.error(ApiException.badRequest("The URL holds a NUL character (%00). Remove it."));
        }
        return chain.filter(exchange);
    }

    private static boolean hasNul(@Nullable String raw) {
        return raw != null && raw.contains("%00");
    }
}
