package dev.nextbest.common.web;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.server.ServerWebExchange;

/** Times each request up to the first byte of its reply. The labels are route patterns and statuses, so they are few. */
final class RequestTimer {

    private static final Set<HttpMethod> METHODS = Set.of(HttpMethod.values());

    record Labels(String method, String uri, int status) {
        static Labels of(ServerWebExchange exchange) {
            HttpMethod method = exchange.getRequest().getMethod();
            HttpStatusCode status = requireNonNullElse(exchange.getResponse().getStatusCode(), HttpStatus.OK);
            Object route = exchange.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
            return new Labels(
                    METHODS.contains(method) ? method.name() : "UNKNOWN",
                    Objects.toString(route, "UNKNOWN"),
                    status.value());
        }
    }

    private final MeterRegistry meters;
    private final Map<Labels, Timer> timers = new ConcurrentHashMap<>();

    RequestTimer(MeterRegistry meters) {
        this.meters = meters;
    }

    void record(ServerWebExchange exchange, long nanos) {
        timers.computeIfAbsent(Labels.of(exchange), this::register).record(nanos, TimeUnit.NANOSECONDS);
    }

    private Timer register(Labels labels) {
        return meters.timer(
                "http.server.requests",
                "method",
                labels.method(),
                "uri",
                labels.uri(),
                "status",
                String.valueOf(labels.status()));
    }
}
