package dev.nextbest.gateway;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ServerWebExchange;

/**
 * A path under {@code /api/v1}, or a webhook's, decoded the way the services decode it. Authentication, rate limits and routing all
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

    private static final Set<String> OWN_RESOURCES =
            Set.of("tenants", "api-keys", "users", "auth", "status", "openapi.json");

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

    public boolean isChat() {
        return resource.equals("ai") && detail.equals("chat") && action == null;
    }

    /** Whether a service answers it, and not the gateway itself. */
    public boolean isForwarded(HttpMethod method) {
        boolean wholeCustomer = resource.equals("customers")
                && (action == null ? !method.equals(HttpMethod.PATCH) : action.equals("export"));
        return !OWN_RESOURCES.contains(resource) && !wholeCustomer;
    }

    public boolean isUpload() {
        return (resource.equals("schemas") || resource.equals("consent")) && detail.equals("import");
    }

    /** It may be larger than a JSON body. */
    public boolean takesFile() {
        return isUpload() || (resource.equals("ai") && detail.equals("attachments"));
    }

    public boolean isPublic() {
        return resource.equals("openapi.json") || resource.equals("auth");
    }
}
