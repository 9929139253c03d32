package dev.nextbest.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.nextbest.standalone.folder.Credentials;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The gateway's OpenAPI document, tightened so that a field that it does not describe is an error. */
public final class OpenApiContract {
    private static final String PREFIX = "/api/v1";
    private static final SchemaRegistry REGISTRY =
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private static final Map<JsonNode, Schema> SCHEMAS = new ConcurrentHashMap<>();
    private static final Map<String, Pattern> PATHS = new ConcurrentHashMap<>();
    private static final Map<String, List<Route>> ROUTES_BY_COLLECTION = new ConcurrentHashMap<>();
    private static JsonNode document;
    private static List<Route> routes;

    /** @param path under /api/v1, with its {variables} */
    public record Route(String method, String path, JsonNode operation) {
        public String role() {
            return operation.path("x-role").asString();
        }

        @Override
        public String toString() {
            return method + " " + path;
        }
    }

    private OpenApiContract() {}

    /** Those that need a key. */
    public static List<Route> routes() {
        return allRoutes().stream()
                .filter(route -> !route.path().startsWith("/auth/"))
                .toList();
    }

    /** Also those outside /api/v1, whose paths begin with "^". */
    public static List<Route> everyRoute() {
        return Stream.concat(
                        allRoutes().stream(), readRoutes(path -> !path.startsWith(PREFIX), path -> "^" + path).stream())
                .toList();
    }

    private static synchronized List<Route> allRoutes() {
        if (routes == null) {
            routes = List.copyOf(readRoutes(path -> path.startsWith(PREFIX), path -> path.substring(PREFIX.length())));
        }
        return routes;
    }

    private static List<Route> readRoutes(Predicate<String> wanted, UnaryOperator<String> spelling) {
        List<Route> routes = new ArrayList<>();
        document()
                .path("paths")
                .propertyStream()
                .filter(entry -> wanted.test(entry.getKey()))
                .forEach(entry -> entry.getValue()
                        .forEachEntry((method, operation) -> routes.add(new Route(
                                method.toUpperCase(Locale.ROOT), spelling.apply(entry.getKey()), operation))));
        return routes;
    }

    /** The schema that a reference names, or the schema itself. */
    public static JsonNode resolve(JsonNode schema) {
        return schema.has("$ref") ? document().at(schema.path("$ref").asString().substring(1)) : schema;
    }

    public static List<String> violations(JsonNode schema, JsonNode value) {
        Schema compiled = SCHEMAS.computeIfAbsent(
                schema,
                unseen -> REGISTRY.getSchema(((ObjectNode) schema.deepCopy())
                        .set("components", document().path("components"))));
        return compiled.validate(value).stream().map(Object::toString).toList();
    }

    static void check(String method, String path, Reply reply) {
        assertThat(reply.header("X-Request-Id"))
                .as("the request id of %s %s", method, path)
                .isNotBlank();
        assertThat(reply.status())
                .as("%s %s answered %s", method, path, reply.response().body())
                .isNotEqualTo(500);
        Optional<Route> route = routesLike(path).stream()
                .filter(candidate -> candidate.method().equals(method)
                        && PATHS.computeIfAbsent(
                                        candidate.path(),
                                        template -> Pattern.compile(PREFIX + template.replaceAll("\\{\\w+}", "[^/]+")))
                                .matcher(path)
                                .matches())
                .min(Comparator.comparing(candidate -> candidate.path().contains("{")));
        if (route.isPresent()) {
            checkBody(route.get(), reply);
        } else if (path.startsWith(PREFIX) && !path.endsWith("openapi.json")) {
            assertThat(reply.status())
                    .as("%s %s works but is not documented", method, path)
                    .isGreaterThanOrEqualTo(400);
        }
    }

    /** Those of the same collection, which spares each reply hundreds of regular expressions. */
    private static List<Route> routesLike(String path) {
        return ROUTES_BY_COLLECTION.computeIfAbsent(
                collectionOf(path),
                collection -> allRoutes().stream()
                        .filter(route -> collectionOf(PREFIX + route.path()).equals(collection))
                        .toList());
    }

    private static String collectionOf(String path) {
        int end = path.indexOf('/', PREFIX.length() + 1);
        return end < 0 ? path : path.substring(0, end);
    }

    private static void checkBody(Route route, Reply reply) {
        JsonNode responses = route.operation().path("responses");
        JsonNode declared = responses.has(String.valueOf(reply.status()))
                ? responses.path(String.valueOf(reply.status()))
                : responses.path(reply.status() / 100 + "XX");
        assertThat(declared.isMissingNode() && !route.path().equals("/mcp"))
                .as("%s does not document the status %s", route, reply.status())
                .isFalse();
        JsonNode schema = declared.at("/content/application~1json/schema");
        String type = reply.header("Content-Type").split(";", -1)[0];
        boolean otherFormat =
                !type.equals("application/json") && declared.path("content").has(type);
        // MCP has errors of its own, and answers a notification with nothing.
        if (!schema.isMissingNode() && !otherFormat && !route.path().equals("/mcp")) {
            assertThat(violations(schema, reply.body()))
                    .as("%s against its schema", route)
                    .isEmpty();
        }
    }

    /** As a stack serves it. */
    public static JsonNode openApiOf(Credentials stack) {
        URI address = URI.create(stack.url() + PREFIX + "/openapi.json");
        return new Reply(Api.exchange(HttpRequest.newBuilder(address).build()))
                .expect(200)
                .body();
    }

    static synchronized JsonNode document() {
        if (document == null) {
            document = openApiOf(Platform.credentials());
            document.at("/components/schemas")
                    .forEach(schema -> ((ObjectNode) schema).put("additionalProperties", false));
        }
        return document;
    }
}
