package dev.nextbest.standalone.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.standalone.support.ApiClient;
import dev.nextbest.standalone.support.CommandFailure;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import tools.jackson.databind.JsonNode;

/**
 * The demo bank's website. It has an origin of its own, and does what a real site's server does: it holds the secret key, merges the visitor
 * and gets a token at sign-in, and reports revenue.
 */
public final class DemoSite {
    private static final String LOOPBACK = "127.0.0.1";
    private static final String KEY_NAME = "Demo bank page";
    private static final int MAX_BODY_BYTES = 1024;
    private static final int PRODUCT_VALUE = 120;

    /** @param customer the number of the synthetic customer who is signed in, or signs in */
    private record PageRequest(
            @Nullable @Min(1) @Max(DemoCustomers.COUNT) Integer customer, String anonymousId) {}

    private final ApiClient api;
    private final String origin;
    private final String page;

    private DemoSite(ApiClient api, String gatewayUrl, String origin) throws IOException {
        this.api = api;
        this.origin = origin;
        this.page = new ClassPathResource("demo/site.html")
                .getContentAsString(UTF_8)
                .replace("GATEWAY", gatewayUrl)
                .replace("BROWSER_KEY", replaceBrowserKey());
    }

    /** Serves it on a free port of loopback until the process ends, and returns its address. */
    public static String start(ApiClient api, String gatewayUrl) throws IOException {
        DemoCatalog catalog = new DemoCatalog(api);
        catalog.ensure(
                "/goals",
                Json.object()
                        .put("name", "Product opened")
                        .put("eventType", "product_opened")
                        .put("valueProperty", "value"));
        catalog.ensure(
                "/behavioral-metrics",
                Json.object()
                        .put("name", "Calculator uses")
                        .put("eventType", "calculator_used")
                        .put("aggregateFunction", "count")
                        .put("windowDays", 30)
                        .put("acceptBrowserEvents", true));
        HttpServer server =
                HttpServer.create(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
        DemoSite site = new DemoSite(
                api,
                gatewayUrl,
                "http://%s:%d".formatted(LOOPBACK, server.getAddress().getPort()));
        server.createContext("/", site::serve);
        server.start();
        return site.origin;
    }

    /** A key is shown only once, and the port differs from start to start. */
    private String replaceBrowserKey() {
        api.get("/api-keys")
                .path("data")
                .valueStream()
                .filter(key -> key.path("name").asString().equals(KEY_NAME))
                .forEach(key -> api.delete("/api-keys?id=" + key.path("id").asString()));
        return api.post(
                        "/api-keys",
                        Map.of("name", KEY_NAME, "scopes", List.of("browser"), "allowedOrigins", List.of(origin)))
                .path("key")
                .asString();
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            String route =
                    exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath();
            boolean ownPage = origin.equals(exchange.getRequestHeaders().getFirst("Origin"));
            if (route.equals("GET /")) {
                reply(exchange, 200, "text/html", page);
            } else if (ownPage && (route.equals("POST /sign-in") || route.equals("POST /open"))) {
                act(exchange, route.equals("POST /open") ? this::openProduct : this::signIn);
            } else {
                reply(exchange, 404, "text/plain", "The demo bank has no such page.");
            }
        }
    }

    private static void act(HttpExchange exchange, Function<PageRequest, JsonNode> action) throws IOException {
        try {
            PageRequest request = Binder.bindInput(
                    JsonInput.parse(exchange.getRequestBody().readNBytes(MAX_BODY_BYTES)), PageRequest.class);
            reply(exchange, 200, "application/json", action.apply(request).toString());
        } catch (ApiException | CommandFailure refusal) {
            reply(exchange, 400, "text/plain", String.valueOf(refusal.getMessage()));
        }
    }

    private JsonNode signIn(PageRequest request) {
        String customerId = DemoCustomers.id(requireNonNullElse(request.customer(), 1));
        api.post("/customers/" + customerId + "/merge", Map.of("anonymousId", request.anonymousId()));
        return api.post("/customer-tokens", Map.of("customerId", customerId));
    }

    private JsonNode openProduct(PageRequest request) {
        Integer customer = request.customer();
        return api.post(
                "/events",
                Json.object()
                        .put("eventType", "product_opened")
                        .put("customerId", customer == null ? null : DemoCustomers.id(customer))
                        .put("anonymousId", request.anonymousId())
                        .set("properties", Json.object().put("value", PRODUCT_VALUE)));
    }

    private static void reply(HttpExchange exchange, int status, String type, String body) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
        exchange.getResponseHeaders().set("Cache-Control", "no-store");
        exchange.sendResponseHeaders(status, bytes.length);
        exchange.getResponseBody().write(bytes);
    }
}
