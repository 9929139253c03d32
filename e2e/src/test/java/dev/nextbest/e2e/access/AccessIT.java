package dev.nextbest.e2e.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.identity.ActorType;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.IdentityTokens;
import dev.nextbest.common.identity.Role;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.CustomerDataController;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.OpenApiContract;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SeedData;
import dev.nextbest.e2e.support.TestTenant;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.web.reactive.result.method.annotation.RequestMappingHandlerMapping;
import tools.jackson.databind.JsonNode;

/** Walks every route of the OpenAPI document, so that a new route is covered without anyone remembering to. */
class AccessIT extends PlatformTest {
    private static final List<String> ROLES = List.of("viewer", "editor", "admin");
    private static final List<String> SERVICES = List.of("decisioning", "interaction", "ai", "audit");
    private static final String SECRET = "Secret";

    private static Reply call(Api caller, OpenApiContract.Route route, String id) {
        String path = route.path().replaceAll("\\{\\w+}", id);
        String query = route.operation()
                .path("parameters")
                .valueStream()
                .filter(parameter -> parameter.path("in").asString().equals("query")
                        && parameter.path("required").asBoolean(false))
                .map(parameter -> parameter.path("name").asString())
                .map(name -> name + "=" + (name.equals("entityType") ? "offer" : id))
                .collect(Collectors.joining("&", "?", ""));
        if (!route.operation().has("requestBody")) {
            return caller.send(route.method(), path + query, null, "");
        }
        String body = switch (route.path()) {
            case "/schemas/{id}/data" -> "{'rows': [{'customer_id': ?}]}";
            case "/runs" -> "{'segmentId': ?}";
            case "/ai/imports/{id}/extract", "/users/{id}" -> "{}";
            case "/decision-flows/rollback" -> "{'id': ?, 'version': 1}";
            case "/algorithm-models/{id}/promote" -> "{'toStatus': 'shadow'}";
            case "/algorithm-models/{id}/rollback" -> "{'modelVersion': 0}";
            case "/algorithm-models/{id}/train", "/algorithm-models/{id}/score", "/algorithm-models/{id}/evaluate" ->
                "{}";
            default -> "{'id': ?}";
        };
        return caller.send(
                route.method(),
                path + query,
                "application/json",
                Api.json(body, id).toString());
    }

    @Test
    void theDocumentHasEveryRouteThatIsServed() {
        Set<String> served = new TreeSet<>();
        for (String service :
                Stream.concat(SERVICES.stream(), Stream.of("gateway")).toList()) {
            Platform.bean(service, RequestMappingHandlerMapping.class)
                    .getHandlerMethods()
                    .keySet()
                    .forEach(mapping -> mapping.getPatternsCondition()
                            .getPatterns()
                            .forEach(path -> mapping.getMethodsCondition()
                                    .getMethods()
                                    .forEach(method -> served.add(method + " " + path))));
        }
        served.removeIf(
                route -> !route.contains(" /api/v1/") || route.endsWith("openapi.json") || route.contains("/auth/"));

        assertThat(OpenApiContract.routes().stream().map(route -> route.method() + " /api/v1" + route.path()))
                .hasSizeGreaterThan(60)
                .containsExactlyInAnyOrderElementsOf(served);
    }

    /** The roles come from the same annotations as the guard, so they are also pinned to what they must be. */
    @Test
    void eachRouteDeclaresTheRoleThatItShould() {
        assertThat(OpenApiContract.routes())
                .allSatisfy(route -> assertThat(route.role()).as("%s", route).isEqualTo(intendedRole(route)));
    }

    private static String intendedRole(OpenApiContract.Route route) {
        if (route.path().matches("/tenants.*|.*/unassigned.*")) {
            return "operator";
        }
        if (route.method().equals("PATCH")) {
            return "editor";
        }
        if (route.path()
                        .matches(
                                "/(api-keys|users|audit-|restore|governance|interaction-history/verify|ai/usage|ai/prices).*|/ai/(config|models)|/(customers|visitors)/[^/]+(/export)?|/ai/recommendations/.*/apply")
                || route.toString()
                        .matches(
                                "(PUT|POST|DELETE) /(ai/analyzer-settings|tenant-settings|summary-definitions|qualification-rules|contact-policies|decision-flows/rollback)")) {
            return "admin";
        }
        if (route.toString().matches("POST /(ai/chat|ai/conversations|chat/completions|mcp)")) {
            return "viewer";
        }
        return ((route.method().equals("GET") && !route.path().startsWith("/simulations"))
                        || route.path()
                                .matches(
                                        "/ping|/recommend|/decision-flows/validate|.*/score|.*/evaluate|.*/budget-forecast|.*/power-calculator|/ai/intelligence"))
                ? "viewer"
                : "editor";
    }

    @Test
    void noKeyIs401() {
        OpenApiContract.routes()
                .forEach(route -> call(Platform.anonymous(), route, "x").expect(401));
    }

    @Test
    void tooLowARoleIs403AndTheRightOneIsLetIn() {
        Map<String, Api> callers = Map.of(
                "viewer",
                tenant.as("viewer"),
                "editor",
                tenant.as("editor"),
                "admin",
                tenant,
                "operator",
                Platform.operator());
        for (OpenApiContract.Route route : OpenApiContract.routes()) {
            callers.forEach((role, caller) -> {
                boolean allowed = (role.equals("operator") || route.role().equals("operator"))
                        ? role.equals(route.role())
                        : ROLES.indexOf(role) >= ROLES.indexOf(route.role());
                int status = call(caller, route, "x").status();
                assertThat(status == 403)
                        .as("%s as %s answered %s", route, role, status)
                        .isEqualTo(!allowed);
                assertThat(status).isNotEqualTo(401);
            });
        }
    }

    @Test
    void theRuntimeScopeReachesOnlyWhatASitesServerNeeds() {
        Api runtime = new Api(
                Platform.credentials().url(),
                tenant.post("/api-keys", "{'role': 'admin', 'scopes': ['runtime']}")
                        .text("/key"));

        assertThat(OpenApiContract.routes().stream()
                        .filter(route -> call(runtime, route, "x").status() != 403)
                        .map(OpenApiContract.Route::path))
                .containsExactlyInAnyOrder(
                        "/recommend",
                        "/respond",
                        "/respond/bulk",
                        "/events",
                        "/customers/{id}/merge",
                        "/customer-tokens");
    }

    /** Even on the three routes that it reaches, it may not name the customer. */
    @Test
    void aBrowserKeyReachesNoCustomerOnAnyRouteEvenWithSomeoneElsesToken() {
        Api browser = new Api(
                        Platform.credentials().url(),
                        tenant.post("/api-keys", "{'scopes': ['browser'], 'allowedOrigins': ['https://a.example']}")
                                .text("/key"))
                .header("Origin", "https://a.example");
        String token = tenant.post("/customer-tokens", "{'customerId': 'someone else'}")
                .text("/token");
        Map<String, String> bodies = Map.of(
                "POST /recommend",
                "{'customerId': 'x'}",
                "POST /respond",
                "{'customerId': 'x', 'outcome': 'click'}",
                "POST /events",
                "{'customerId': 'x', 'eventType': 'view'}");
        for (Api caller : List.of(browser, browser.header("X-Customer-Token", token))) {
            OpenApiContract.routes()
                    .forEach(route -> assertThat((bodies.containsKey(route.toString())
                                            ? caller.post(route.path(), bodies.get(route.toString()))
                                            : call(caller, route, "x"))
                                    .expect(403)
                                    .text("/error/message"))
                            .contains("browser key"));
            Stream.of("track", "page", "screen", "group", "identify", "alias").forEach(type -> {
                caller.post("^/v1/" + type, "{'userId': 'x', 'event': 'view'}").refused(403);
                caller.post("^/v1/batch", "{'batch': [{'type': ?, 'userId': 'x', 'event': 'view'}]}", type)
                        .refused(403);
            });
        }
    }

    @Test
    void anotherTenantsIdsAreLikeUnknownOnes() {
        List<String> ids = List.copyOf(SeedData.put(tenant, SECRET).values());
        List<JsonNode> auditEntries = tenant.auditWithoutSeals();
        TestTenant intruder = TestTenant.create();
        Platform.operator()
                .put("/tenants/" + intruder.id() + "/rate-limits", "{'chat': 1000}")
                .expect(200);
        String unknown = UUID.randomUUID().toString();

        for (OpenApiContract.Route route : OpenApiContract.routes()) {
            call(intruder, route, unknown); // Some routes create a tenant's defaults on the first call.
            Reply baseline = call(intruder, route, unknown);
            boolean takesId =
                    route.path().contains("{") || route.operation().toString().contains("\"required\":true");
            for (String id : takesId && !route.path().equals("/ai/attachments") ? ids : List.of(unknown)) {
                Reply reply = call(intruder, route, id);
                assertThat(reply.status()).as("%s with %s", route, id).isEqualTo(baseline.status());
                assertThat(reply.response().body().replace(id, unknown))
                        .as("%s", route)
                        .doesNotContain(SECRET)
                        .doesNotContain(ids);
                assertThat(
                                reply.status() < 400
                                        ? ""
                                        : reply.text("/error/message").replace(id, unknown))
                        .isEqualTo(baseline.status() < 400 ? "" : baseline.text("/error/message"));
            }
        }
        ids.forEach(id -> refuseReferences(intruder, id));

        assertThat(tenant.auditWithoutSeals()).isEqualTo(auditEntries);
    }

    private static void refuseReferences(TestTenant intruder, String id) {
        intruder.post("/offers", "{'name': 'x', 'categoryId': ?}", id).refused(400);
        intruder.post("/placements", "{'name': 'x', 'channelId': ?}", id).refused(400);
        intruder.post("/recommend", "{'customerId': 'c', 'channelId': ?}", id).refused(400);
        intruder.post("/respond", "{'customerId': 'c', 'outcome': 'click', 'idempotencyKey': 'k', 'creativeId': ?}", id)
                .refused(404);
        intruder.post(
                        "/respond",
                        "{'customerId': 'c', 'outcome': 'click', 'idempotencyKey': 'k', 'recommendationId': ?, 'rank': 1}",
                        id)
                .refused(404);
        intruder.get("/interaction-history?offerId=" + id).has("{'data': []}");
        intruder.get("/interaction-history?cursor=" + id).refused(400);
        intruder.post("/segments", "{'name': 'x', 'baseSchemaId': ?}", id).refused(400);
        intruder.post("/experiments", "{'key': 'x', 'name': 'x', 'championModelId': ?}", id)
                .refused(400);
        intruder.post("/flow-routes", "{'decisionFlowId': ?}", id).refused(400);
        intruder.post(
                        "/contact-policies",
                        "{'name': 'x', 'ruleType': 'cooldown', 'scopeId': ?, 'config': {'cooldownHours': 1}}",
                        id)
                .refused(400);
        intruder.get("/customers/c/profile").refused(404);
        intruder.get("/audit-logs?entityId=" + id).has("{'total': 0}");
        intruder.recommend("{'customerId': 'c', 'dryRun': true}").hasAt("/meta", "{'knownCustomer': false}");
    }

    @Test
    void aServiceBelievesNoForgedIdentity() {
        Identity admin = Identity.of(ActorType.API_KEY, "k", "k", UUID.fromString(tenant.id()), Role.ADMIN, List.of());
        String realSecret = Platform.bean("ai", ServiceSettings.class).identitySecret();
        String genuine = new IdentityTokens(realSecret, Clock.systemUTC()).sign(admin);
        List<String> forgeries = List.of(
                new IdentityTokens("x".repeat(32), Clock.systemUTC()).sign(admin),
                new IdentityTokens(realSecret, Clock.offset(Clock.systemUTC(), Duration.ofMinutes(-2))).sign(admin),
                Base64.getUrlEncoder().withoutPadding().encodeToString("{\"alg\":\"none\"}".getBytes(UTF_8)) + "."
                        + genuine.split("\\.", -1)[1] + ".",
                Json.write(admin));
        Set<String> refused = new HashSet<>();

        for (String service : SERVICES) {
            Api direct = tenant.at(Platform.url(service))
                    .header("X-Tenant-Id", tenant.id())
                    .header("X-User-Role", "admin");
            for (OpenApiContract.Route route : OpenApiContract.routes()) {
                if (!Set.of(404, 405).contains(call(direct, route, "x").status())) {
                    forgeries.forEach(token -> call(direct.header(IdentityTokens.HEADER, token), route, "x")
                            .expect(401));
                    refused.add(route.toString());
                }
            }
        }

        assertThat(OpenApiContract.routes())
                .filteredOn(route -> !refused.contains(route.toString()))
                .allMatch(
                        route -> route.path()
                                .matches(
                                        "/(tenants|api-keys|customer-tokens|users|status).*|/(customers|visitors)/[^/]+(/export)?"));
        for (String path : List.of(CustomerDataController.READ_PATH, CustomerDataController.ERASE_PATH)) {
            Stream.of("decisioning", "interaction", "ai")
                    .forEach(service -> forgeries.forEach(token -> tenant.at(Platform.url(service))
                            .header(IdentityTokens.HEADER, token)
                            .post("^" + path, "{'customerId': 'c'}")
                            .expect(401)));
        }
        Api decisioning = Platform.anonymous().at(Platform.url("decisioning")).header(IdentityTokens.HEADER, genuine);
        decisioning.get("/offers").expect(200);
        decisioning.get("^/internal/tenants/" + tenant.id() + "/catalog/x").refused(403);
    }

    @Test
    void theGatewayDropsIdentityHeadersAndServesNoInternalRoute() {
        String service = Platform.bean("ai", IdentityTokens.class).sign(Identity.service("test"));
        String admin = Platform.bean("ai", IdentityTokens.class)
                .sign(Identity.of(ActorType.API_KEY, "k", "k", UUID.fromString(tenant.id()), Role.ADMIN, List.of()));

        tenant.as("viewer")
                .header(IdentityTokens.HEADER, admin)
                .header("X-User-Role", "admin")
                .post("/offers", "{'name': 'x'}")
                .refused(403);
        Platform.anonymous().header(IdentityTokens.HEADER, admin).get("/offers").refused(401);
        tenant.header(IdentityTokens.HEADER, service)
                .get("^/internal/backlog/outbox")
                .refused(401);
        tenant.get("/../../internal/backlog/outbox").refused(404);
    }
}
