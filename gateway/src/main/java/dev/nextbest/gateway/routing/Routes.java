package dev.nextbest.gateway.routing;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.ServiceClient;
import dev.nextbest.gateway.ApiPath;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiPredicate;
import org.springframework.cloud.gateway.filter.GatewayFilter;
import org.springframework.cloud.gateway.filter.NettyWriteResponseFilter;
import org.springframework.cloud.gateway.filter.OrderedGatewayFilter;
import org.springframework.cloud.gateway.route.Route;
import org.springframework.cloud.gateway.route.RouteLocator;
import org.springframework.cloud.gateway.support.RouteMetadataUtils;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.stereotype.Component;
import org.springframework.web.reactive.HandlerMapping;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.channel.AbortedException;

/** Forwards what the gateway's own controllers do not serve. */
@Component
class Routes implements RouteLocator {
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    /** What the AI service gives a model, and a minute for an analysis's work before and after it. */
    private static final Duration AI_TIMEOUT = Duration.ofMinutes(6);

    private static final Duration UPLOAD_TIMEOUT = Duration.ofHours(2);

    private final ServiceSettings settings;
    private final CircuitBreakerRegistry breakers;

    private final AtomicInteger forwarding = new AtomicInteger();

    Routes(ServiceSettings settings, CircuitBreakerRegistry breakers, MeterRegistry meters) {
        Gauge.builder("nextbest.gateway.forwarding", forwarding::get).register(meters);
        this.settings = settings;
        this.breakers = breakers;
    }

    @Override
    public Flux<Route> getRoutes() {
        Route uploads = route("uploads", RoutedService.DECISIONING, UPLOAD_TIMEOUT, (path, request) -> path.isUpload());
        return Flux.just(uploads)
                .concatWith(Flux.fromArray(RoutedService.values())
                        .map(service -> route(
                                Text.lower(service),
                                service,
                                service == RoutedService.AI ? AI_TIMEOUT : TIMEOUT,
                                (path, request) ->
                                        !path.isUpload() && RoutedService.owning(path, request) == service)));
    }

    private Route route(
            String id, RoutedService service, Duration timeout, BiPredicate<ApiPath, ServerHttpRequest> serves) {
        return Route.async()
                .id(id)
                .uri(service.url(settings))
                .asyncPredicate(exchange -> Mono.just(ApiPath.of(exchange)
                        .filter(path -> path.isForwarded(exchange.getRequest().getMethod())
                                && serves.test(path, exchange.getRequest()))
                        .isPresent()))
                .metadata(RouteMetadataUtils.RESPONSE_TIMEOUT_ATTR, timeout.toMillis())
                .filter(new OrderedGatewayFilter(
                        (exchange, chain) -> Mono.using(
                                forwarding::incrementAndGet,
                                count -> chain.filter(DrainedBody.ifLarge(exchange)),
                                count -> forwarding.decrementAndGet()),
                        NettyWriteResponseFilter.WRITE_RESPONSE_FILTER_ORDER - 1))
                .filter(new OrderedGatewayFilter(breaker(Text.lower(service)), 0))
                .build();
    }

    /** Spring Cloud's own breaker filter is not used: it adds a one-second time limit that would cut off imports. */
    private GatewayFilter breaker(String service) {
        CircuitBreaker breaker = breakers.circuitBreaker(service);
        String label = "forwarded to " + service;
        return (exchange, chain) -> {
            // Metrics and spans go by this. The service's own have the route.
            exchange.getAttributes().put(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE, label);
            return chain.filter(exchange)
                    .transformDeferred(CircuitBreakerOperator.of(breaker))
                    .onErrorMap(Routes::isOutage, failure -> ServiceClient.unavailable(service));
        };
    }

    private static boolean isOutage(Throwable failure) {
        return failure instanceof IOException
                || failure instanceof CallNotPermittedException
                || failure instanceof AbortedException;
    }
}
