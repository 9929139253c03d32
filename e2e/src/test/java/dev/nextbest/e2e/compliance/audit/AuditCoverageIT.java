package dev.nextbest.e2e.compliance.audit;

import static dev.nextbest.e2e.support.Api.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.AssistantTest;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.OnnxUpload;
import dev.nextbest.e2e.support.OpenApiContract;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Reply;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Calls every route that changes something, so that a new one fails here until it is audited, or listed as not a change. */
class AuditCoverageIT extends AssistantTest {

    /** Recommend's record is the history, which the seals cover. */
    private static final String NO_CHANGE =
            "POST (/ping|/recommend|/decision-flows/validate|.*/score|.*/evaluate|/simulations/.*|/ai/intelligence|/ai/parse-rule|/connectors/test"
                    + "|.*/(impact-preview|reach-estimate|budget-forecast|power-calculator|overlap))";

    private final Map<String, String> routesByRequest = new HashMap<>();

    @Test
    void everyChangeLeavesAnEntry() {
        String offer = tenant.offer("Kept");
        String channel = tenant.channel("Kept", "{}");
        String creative = tenant.creative(offer, channel);
        String schema =
                call("POST", "/schemas/import", null, "customer_id,age\nc,1\n").text("/schemaId");
        call("POST", "/schemas/import/stream", null, "customer_id,age\nd,2\n");
        call("POST", "/schemas/{id}/data", schema, "{'rows': [{'customer_id': 'e'}]}");
        call("PUT", "/customers/{id}/consent", "c", "{'channels': {'email': false}}");
        call("PATCH", "/customers/{id}", "c", "{'attributes': {'age': 2}}");
        call("POST", "/consent/import", null, "customer_id\nd\n");
        call("DELETE", "/customers/{id}", "d", null);
        call("POST", "/events", null, "{'eventType': 'view', 'anonymousId': 'v'}");
        call("PUT", "/visitors/{id}/consent", "v", "{'channels': {'email': false}}");
        call("POST", "/customers/{id}/merge", "c", "{'anonymousId': 'v'}");
        call("DELETE", "/visitors/{id}", "v", null);
        call("POST", "/customer-tokens", null, "{'customerId': 'c'}");
        call("PUT", "/tenant-settings", null, "{'timezone': 'Europe/Berlin'}");
        call("PUT", "/governance/policies/audit_retention", null, "{'retentionDays': 365}");
        call("DELETE", "/api-keys", call("POST", "/api-keys", null, "{}").id(), null);

        String user = call("POST", "/users", null, "{'email': 'a@example.org'}").id();
        call("PUT", "/users/{id}", user, "{'role': 'viewer'}");
        call("POST", "/users/{id}/sign-in-link", user, null);
        Platform.sql(
                "insert into gateway.oidc_identity values (?::uuid, ?::uuid, 'issuer', 'subject')", user, tenant.id());
        call("DELETE", "/users/{id}/single-sign-on", user, null);
        call("DELETE", "/users/{id}", user, null);
        changeCatalog(offer, channel, schema);
        reportOutcomes(creative);
        tenant.awaitCaughtUp();
        changeModelsAndFlows();
        actAsOperator();
        useTheAssistant();
        useAnalyzersAndPipelines(schema);

        assertThat(OpenApiContract.routes().stream()
                        .map(OpenApiContract.Route::toString)
                        .filter(route -> !route.startsWith("GET") && !route.matches(NO_CHANGE)))
                .isSubsetOf(routesByRequest.values());
        tenant.auditWithoutSeals()
                .forEach(entry -> routesByRequest.remove(entry.path("requestId").asString()));
        assertThat(routesByRequest.values()).containsExactly("POST /tenants");
    }

    private void changeCatalog(String offer, String channel, String schema) {
        Map<String, JsonNode> bodies = new LinkedHashMap<>();
        Stream.of("/offers", "/channels", "/categories", "/summary-definitions")
                .forEach(path -> bodies.put(path, json("{}")));
        bodies.put("/creatives", json("{'offerId': ?, 'channelId': ?}", offer, channel));
        bodies.put("/placements", json("{'channelId': ?}", channel));
        bodies.put("/sub-categories", json("{'categoryId': ?}", tenant.create("/categories", "{'name': 'Kept'}")));
        bodies.put("/schemas", json("{'fields': [{'name': 'customer_id', 'dataType': 'varchar'}]}"));
        bodies.put("/segments", json("{'baseSchemaId': ?}", schema));
        bodies.put("/qualification-rules", json("{'ruleType': 'propensity_threshold', 'config': {'minScore': 0}}"));
        bodies.put("/contact-policies", json("{'ruleType': 'cooldown', 'config': {'cooldownHours': 1}}"));
        bodies.put("/behavioral-metrics", json("{'aggregateFunction': 'count', 'sourceField': 'click'}"));
        bodies.put("/goals", json("{'eventType': 'view'}"));
        bodies.put("/algorithm-models", json("{'key': 'k', 'modelType': 'bayesian'}"));
        Stream.of("/outcome-types", "/experiments", "/decision-flows")
                .forEach(path -> bodies.put(path, json("{'key': 'k'}")));
        bodies.forEach((path, body) -> live(path, body.asObject().put("name", "New"), "{'id': ?, 'name': 'Renamed'}"));
        for (String path : List.of("/algorithm-models", "/experiments")) {
            String id = tenant.create(path, "?", bodies.get(path).asObject().put("key", "k2"));
            call("PUT", path + "/{id}", id, "{'name': 'Again'}");
            call("DELETE", path + "/{id}", id, null);
        }
        call("POST", "/segments/{id}", tenant.create("/segments", "?", bodies.get("/segments")), null);
        String deleted = tenant.offer("Gone");
        tenant.delete("/offers?id=" + deleted).expect(200);
        call("POST", "/restore?entityType=offer&id=" + deleted, null, null);
    }

    private void changeModelsAndFlows() {
        String flow = call("POST", "/decision-flows/ensure-base", null, null).text("/flowId");
        call("POST", "/decision-flows/publish", null, "{'id': ?}", flow);
        call("POST", "/decision-flows/rollback", null, "{'id': ?, 'version': 1}", flow);
        live("/flow-routes", json("{'decisionFlowId': ?}", flow), "{'id': ?, 'priority': 3}");
        String model = tenant.create("/algorithm-models", "{'key': 'm', 'name': 'M', 'modelType': 'bayesian'}");
        call("POST", "/algorithm-models/{id}/promote", model, "{'toStatus': 'shadow'}");
        JsonNode version = call("POST", "/algorithm-models/{id}/versions", model, null)
                .body()
                .findValue("modelVersion");
        call("POST", "/algorithm-models/{id}/train", model, "{}");
        call("POST", "/algorithm-models/{id}/reset-learning", model, null);
        Reply imported = OnnxUpload.send(
                tenant, OnnxUpload.logisticRegression(1, 1), "{'name': 'File', 'featureNames': ['a', 'b']}");
        routesByRequest.put(imported.expect(201).header("X-Request-Id"), "POST /models/import");
        call("POST", "/algorithm-models/{id}/rollback", model, "{'modelVersion': ?}", version);
    }

    private void reportOutcomes(String creative) {
        String outcome = "{'customerId': 'c', 'creativeId': ?, 'outcome': ?, 'idempotencyKey': ?}";
        call("POST", "/respond", null, outcome, creative, "impression", "a");
        call("POST", "/respond/bulk", null, "{'outcomes': [?]}", json(outcome, creative, "click", "b"));
        call("POST", "/attribution", null, "{'customerId': 'c', 'conversionId': 'order'}");

        new Broker(Platform.credentials())
                .produce(
                        "nextbest.outcomes.in",
                        "c",
                        Stream.of("c", "d", "e")
                                .map(key -> json(outcome, creative, "later", key)
                                        .asObject()
                                        .put("tenantId", tenant.id())
                                        .toString()
                                        .getBytes(UTF_8))
                                .toList());
        tenant.awaitCaughtUp();
        tenant.create("/outcome-types", "{'key': 'later', 'name': 'Later'}");
        List<String> letters = tenant.get("/dead-letters").each("/data", "id");
        call("DELETE", "/dead-letters/{id}", letters.get(0), null);
        call("POST", "/dead-letters/{id}/replay", letters.get(1), null);
        call("POST", "/dead-letters/replay", null, null);
    }

    private void useTheAssistant() {
        String conversation = call("POST", "/ai/conversations", null, null).id();
        call("POST", "/ai/chat", null, HELLO);
        call("POST", "/chat/completions", null, HELLO);
        call(
                "POST",
                "/mcp",
                null,
                "{'jsonrpc': '2.0', 'id': 1, 'method': 'tools/call', 'params': {'name': 'listOffers'}}");
        for (String verdict : List.of("confirm", "reject")) {
            call(
                    "POST",
                    "/ai/proposals/{id}/" + verdict,
                    useTool(tenant, "createOffer", "{'name': ?}", verdict)
                            .output()
                            .path("proposalId")
                            .asString(),
                    null);
        }
        call("DELETE", "/ai/conversations/{id}", conversation, null);
        live("/agents", json("{'name': 'New'}"), "{'id': ?, 'name': 'Renamed'}");
        String agent = tenant.create("/agents", "{'name': 'Kept'}");
        String webhook =
                agent + "/" + call("POST", "/agents/{id}/webhooks", agent, null).id();
        call("PATCH", "/agents/{id}/webhooks/{webhookId}", webhook, "{'active': false}");
        call("DELETE", "/agents/{id}/webhooks/{webhookId}", webhook, null);
        call("PUT", "/agents/{id}", agent, "{'name': 'Again'}");
        call("DELETE", "/agents/{id}", agent, null);
        OpenApiContract.routes().stream()
                .filter(route -> route.toString().matches("PUT /(governance/policies/.*|ai/prices|ai/config)"))
                .forEach(route -> call("PUT", route.path(), null, "{}"));
        call("DELETE", "/ai/config", null, null);
    }

    private void useAnalyzersAndPipelines(String schema) {
        call("PUT", "/ai/analyzer-settings", null, "{}");
        call("POST", "/ai/analyze/{id}", "content", "{'preferredTier': 'ml_worker'}");
        routesByRequest.replaceAll((request, route) -> route.replace("analyze/{id}", "analyze/{type}"));
        String advice = call(
                        "POST", "/ai/recommendations", null, "{'type': 'segment', 'title': 'T', 'description': 'D'}")
                .id();
        call("PATCH", "/ai/recommendations/{id}", advice, "{'status': 'reviewed'}");
        String segment =
                call("POST", "/ai/recommendations/{id}/apply", advice, null).text("/entityId");
        call(
                "POST",
                "/runs/{id}/cancel",
                call("POST", "/runs", null, "{'segmentId': ?}", segment).id(),
                null);
        String document =
                call("POST", "/ai/attachments", null, "name\nImported\n").id();
        String proposal =
                call("POST", "/ai/imports/{id}/extract", document, null).text("/proposals/0/id");
        String apply = call(
                        "POST",
                        "/ai/imports/{id}/apply",
                        document,
                        "{'conversationId': 'c', 'verdicts': [{'proposalId': ?, 'verdict': 'skip'}]}",
                        proposal)
                .text("/applyId");
        call("POST", "/ai/imports/{id}/revert", apply, null);
        call("DELETE", "/ai/attachments/{id}", document, null);
        JsonNode connector = json(
                "{'name': 'New', 'type': 'http_file', 'config': {'url': ?}}",
                Platform.credentials().url() + "/none");
        live("/connectors", connector, "{'id': ?, 'name': 'Renamed'}");
        JsonNode pipeline = json(
                "{'name': 'New', 'connectorId': ?, 'schemaId': ?}",
                tenant.create("/connectors", "?", connector),
                schema);
        live("/pipelines", pipeline, "{'id': ?, 'name': 'Renamed'}");
        call("POST", "/pipelines/{id}/run", tenant.create("/pipelines", "?", pipeline), null);
    }

    /** A new tenant's entry is in its own chain, where {@link AuditIT} finds it. */
    private void actAsOperator() {
        call("POST", "/tenants", null, "{'name': 'Other'}");
        call("PUT", "/tenants/{id}/rate-limits", tenant.id(), "{'offers': 5000}");
        call("POST", "/tenants/{id}/api-keys", tenant.id(), "{}");
    }

    private void live(String collection, JsonNode body, String change) {
        String id = call("POST", collection, null, "?", body).id();
        call("PUT", collection, null, change, id);
        call("DELETE", collection, id, null);
    }

    /** @param ids one for each of the route's variables, separated by slashes */
    private static String pathOf(String route, String ids) {
        Iterator<String> each = List.of(ids.split("/", -1)).iterator();
        return route.contains("{id}")
                ? Pattern.compile("\\{\\w+}").matcher(route).replaceAll(variable -> each.next())
                : route + "?id=" + ids;
    }

    private Reply call(String method, String route, String id, String body, Object... values) {
        String requestId = Ids.next().toString();
        routesByRequest.put(requestId, method + " " + route.split("\\?", -1)[0]);
        String path = id == null ? route : pathOf(route, id);
        Api caller = (route.startsWith("/tenants") ? Platform.operator() : tenant).header("X-Request-Id", requestId);
        Reply reply = body == null || route.matches("/(schemas|consent)/import.*|/ai/attachments")
                ? caller.send(method, path, null, Objects.toString(body, ""))
                : caller.send(
                        method, path, "application/json", json(body, values).toString());
        assertThat(reply.status())
                .as("%s %s answered %s", method, route, reply.response().body())
                .isLessThan(300);
        return reply;
    }
}
