package dev.nextbest.gateway;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ServerWebExchange;

/**
 * A path under {@code /api/v1}, or a webhook's, or one of Segment's API, decoded the way the services decode it. Authentication, rate limits and routing all
 * read this, so that no spelling of a path means one thing to one of them and something else to another.
 *
 * @param resource the first segment, such as "offers"
 * @param detail the second segment, or ""
 * @param action the third segment, or null
 */
public record ApiPath(
        String resource, String detail, @Nullable String action) {
    private static final List<String> PREFIX = List.of("api", "v1");

    private static final List<String> WEBHOOK_PREFIX = List.of("api", "agents", "wh");

    private static final String SEGMENT = "segment-api";

    /** The calls of Segment's API, by the names that its clients for servers, browsers and phones use. */
    private static final Map<String, String> SEGMENT_CALLS = Map.ofEntries(
            Map.entry("track", "track"),
            Map.entry("t", "track"),
            Map.entry("identify", "identify"),
            Map.entry("i", "identify"),
            Map.entry("page", "page"),
            Map.entry("p", "page"),
            Map.entry("screen", "screen"),
            Map.entry("s", "screen"),
            Map.entry("group", "group"),
            Map.entry("g", "group"),
            Map.entry("alias", "alias"),
            Map.entry("a", "alias"),
            Map.entry("batch", "batch"),
            Map.entry("b", "batch"),
            Map.entry("import", "batch"));

    private static final Set<String> OWN_RESOURCES =
            Set.of("tenants", "api-keys", "customer-tokens", "users", "auth", "status", "openapi.json");

    public static Optional<ApiPath> of(ServerWebExchange exchange) {
        return Optional.ofNullable((ApiPath) exchange.getAttributes()
                .computeIfAbsent(
                        ApiPath.class.getName(),
                        key -> of(exchange.getRequest()).orElse(null)));
    }

    private static Optional<ApiPath> of(ServerHttpRequest request) {
        List<String> segments = new ArrayList<>();
        for (PathContainer.Element element : request.getPath().elements()) {
            if (element instanceof PathContainer.PathSegment segment) {
                segments.add(segment.valueToMatch());
            }
        }
        if (continues(segments, WEBHOOK_PREFIX)) {
            // A request that spells this under /api/v1 is treated as a webhook's too, and has no token.
            return Optional.of(new ApiPath("agents", "wh", "-"));
        }
        if (segments.size() == 2 && segments.get(0).equals("v1") && SEGMENT_CALLS.containsKey(segments.get(1))) {
            return Optional.of(new ApiPath(SEGMENT, requireNonNull(SEGMENT_CALLS.get(segments.get(1))), null));
        }
        if (!continues(segments, PREFIX)) {
            return Optional.empty();
        }
        return Optional.of(new ApiPath(
                segments.get(2),
                segments.size() > 3 ? segments.get(3) : "",
                segments.size() > 4 ? segments.get(4) : null));
    }

    private static boolean continues(List<String> segments, List<String> prefix) {
        return segments.size() > prefix.size()
                && segments.subList(0, prefix.size()).equals(prefix);
    }

    public boolean isWebhook() {
        return resource.equals("agents") && detail.equals("wh");
    }

    public boolean isSegment() {
        return resource.equals(SEGMENT) && SEGMENT_CALLS.containsValue(detail) && action == null;
    }

    /** Whether a browser key may post to it. */
    public boolean isForBrowsers() {
        return isSegment()
                || (Set.of("recommend", "respond", "events").contains(resource) && detail.isEmpty() && action == null);
    }

    public boolean isChat() {
        return resource.equals("ai") && detail.equals("chat") && action == null;
    }

    /** Whether a service answers it, and not the gateway itself. */
    public boolean isForwarded(HttpMethod method) {
        boolean wholeCustomer = (resource.equals("customers") || resource.equals("visitors"))
                && (action == null ? !method.equals(HttpMethod.PATCH) : action.equals("export"));
        return !OWN_RESOURCES.contains(resource) && !wholeCustomer;
    }

    public boolean isUpload() {
        return (resource.equals("schemas") || resource.equals("consent")) && detail.equals("import");
    }

    /** It may be larger than a JSON body. */
    public boolean takesFile() {
        return isUpload()
                || (resource.equals("ai") && detail.equals("attachments"))
                || (resource.equals("models") && detail.equals("import"));
    }

    public boolean isPublic() {
        return resource.equals("openapi.json") || resource.equals("auth");
    }
}
