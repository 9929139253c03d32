package dev.nextbest.gateway.access.browser;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.common.web.RequestBodies;
import dev.nextbest.common.web.RequestState;
import dev.nextbest.gateway.ApiPath;
import dev.nextbest.gateway.apikey.AllowedOrigins;
import dev.nextbest.gateway.apikey.ApiKey;
import dev.nextbest.gateway.apikey.ApiKeyService;
import dev.nextbest.gateway.routing.BufferedRequest;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** What a request with a browser key must pass in the gateway. The services judge what it asks for. */
@Component
public class BrowserGate {
    public static final String TOKEN_HEADER = "X-Customer-Token";

    private static final int MAX_BYTES = 256 * 1024;
    private static final Duration PREFLIGHT_REUSE = Duration.ofHours(2);

    /** @param visitors the visitors, or the one customer, that the request is about */
    public record BrowserRequest(ServerWebExchange exchange, Set<String> visitors) {}

    private final ApiKeyService keys;
    private final CustomerTokens tokens;

    BrowserGate(ApiKeyService keys, CustomerTokens tokens) {
        this.keys = keys;
        this.tokens = tokens;
    }

    /** Cookies are never allowed, so no header that a page may add gets it more than its key does. */
    public Mono<Void> answerPreflight(ServerWebExchange exchange) {
        HttpHeaders asked = exchange.getRequest().getHeaders();
        String origin = requireNonNull(asked.getOrigin());
        return keys.isAllowedOrigin(origin).flatMap(allowed -> {
            if (!allowed || !HttpMethod.POST.equals(asked.getAccessControlRequestMethod())) {
                return Mono.error(ApiException.forbidden(
                        "No browser key allows this origin to do that. Add it to a key's allowedOrigins."));
            }
            HttpHeaders reply = allow(exchange, origin);
            reply.setAccessControlAllowMethods(List.of(HttpMethod.POST));
            reply.setAccessControlAllowHeaders(asked.getAccessControlRequestHeaders());
            reply.setAccessControlMaxAge(PREFLIGHT_REUSE);
            exchange.getResponse().setStatusCode(HttpStatus.NO_CONTENT);
            return exchange.getResponse().setComplete();
        });
    }

    /** From here on the page can read the reply, be it a refusal. An app sends no origin, and any program but a browser could claim one. */
    public void checkOrigin(ApiKey key, ServerWebExchange exchange) {
        String origin = exchange.getRequest().getHeaders().getOrigin();
        if (origin != null && !AllowedOrigins.include(key.allowedOrigins(), origin)) {
            throw ApiException.forbidden(
                    "The origin %s is not among this key's allowedOrigins.".formatted(Text.quote(origin)));
        }
        if (origin != null) {
            allow(exchange, origin);
        }
    }

    public Identity identity(ApiKey key, HttpHeaders headers) {
        String token = headers.getFirst(TOKEN_HEADER);
        return key.identity()
                .withCustomer(token == null || token.isEmpty() ? null : tokens.verify(token, key.tenantId()));
    }

    /** The request as it goes on to the service's route for browsers. */
    public Mono<BrowserRequest> open(ServerWebExchange exchange, ApiPath path, Identity identity) {
        if (!path.isForBrowsers() || !exchange.getRequest().getMethod().equals(HttpMethod.POST)) {
            return Mono.error(ApiException.forbidden("A browser key may only recommend, respond and send events."));
        }
        String target =
                path.isSegment() ? exchange.getRequest().getPath().value() : BrowserRequests.PATH + path.resource();
        return RequestBodies.read(
                        exchange.getRequest().getBody(),
                        MAX_BYTES,
                        () -> ApiException.tooLarge("With a browser key, the body may be at most 256 KB."))
                .map(body -> new BrowserRequest(
                        BufferedRequest.of(exchange, target, body, headers -> {}),
                        visitors(body, exchange.getRequest().getHeaders(), identity)));
    }

    /** Those that name nobody share one limit. */
    private static Set<String> visitors(byte[] body, HttpHeaders headers, Identity identity) {
        JsonNode json = body.length == 0 ? Json.object() : JsonInput.parse(body);
        JsonNode list = json.has("batch") ? json.path("batch") : json;
        Stream<String> named = Stream.concat(
                Stream.ofNullable(headers.getFirst("ce-anonymousid")),
                (list.isArray() ? list.valueStream() : Stream.of(list))
                        .map(item -> item.path(item.has("anonymousid") ? "anonymousid" : "anonymousId"))
                        .filter(id -> id.isString() || id.isNumber())
                        .map(JsonNode::asString));
        Set<String> visitors = Stream.concat(
                        Stream.ofNullable(identity.customerId()),
                        named.map(
                                id -> Visitor.KEY_PREFIX + Text.shorten(Customer.plainId(id), Customer.MAX_ID_LENGTH)))
                .limit(BrowserRequests.MAX_EVENTS + 1L)
                .collect(Collectors.toSet());
        return visitors.isEmpty() ? Set.of("") : visitors;
    }

    private static HttpHeaders allow(ServerWebExchange exchange, String origin) {
        HttpHeaders reply = exchange.getResponse().getHeaders();
        reply.setAccessControlAllowOrigin(origin);
        reply.setAccessControlExposeHeaders(List.of(HttpHeaders.RETRY_AFTER, RequestState.ID_HEADER));
        reply.setVary(List.of(HttpHeaders.ORIGIN));
        return reply;
    }
}
