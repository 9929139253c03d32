package dev.nextbest.e2e.support;

import static dev.nextbest.e2e.support.Api.json;

import java.util.LinkedHashMap;
import java.util.Map;

/** One of everything. */
public final class SeedData {
    private final TestTenant tenant;
    private final String name;
    private final Map<String, String> ids = new LinkedHashMap<>();

    private SeedData(TestTenant tenant, String name) {
        this.tenant = tenant;
        this.name = name;
    }

    /** Returns the ids, by the paths of their collections. All that can have a name have this one. */
    public static Map<String, String> put(TestTenant tenant, String name) {
        SeedData seedData = new SeedData(tenant, name);
        seedData.catalog();
        seedData.strategy();
        seedData.rest();
        return seedData.ids;
    }

    private void catalog() {
        String category = create("/categories", "{}");
        create("/sub-categories", "{'categoryId': ?}", category);
        String offer = create("/offers", "{'status': 'active'}");
        ids.put("/restore", tenant.offer(name + " deleted"));
        tenant.delete("/offers?id=" + ids.get("/restore")).expect(200);
        String channel = create("/channels", "{'status': 'active'}");
        create("/creatives", "{'status': 'active', 'offerId': ?, 'channelId': ?}", offer, channel);
        create("/placements", "{'channelId': ?}", channel);
        create("/outcome-types", "{'key': 'secret'}");
        ids.put(
                "/schemas",
                tenant.upload("", "customer_id,note\nc," + name + "\n")
                        .expect(200)
                        .text("/schemaId"));
    }

    private void strategy() {
        String flow =
                create("/decision-flows", "{'key': 'k', 'draftConfig': {'nodes': [{'id': 'i', 'type': 'inventory'}]}}");
        tenant.post("/decision-flows/publish", "{'id': ?}", flow).expect(200);
        ids.put("/flow-routes", tenant.create("/flow-routes", "{'decisionFlowId': ?}", flow));
        create("/algorithm-models", "{'key': 'k', 'modelType': 'bayesian'}");
        create("/experiments", "{'key': 'k'}");
        create("/behavioral-metrics", "{'aggregateFunction': 'count', 'sourceField': 'click'}");
        create("/segments", "{'baseSchemaId': ?}", ids.get("/schemas"));
        create("/qualification-rules", "{'ruleType': 'propensity_threshold', 'config': {'minScore': 0}}");
        ids.put("/contact-policies", tenant.policy("cooldown", "offer", "{'cooldownHours': 1}"));
    }

    private void rest() {
        create("/summary-definitions", "{}");
        create("/goals", "{'eventType': 'purchase'}");
        tenant.post("/events", "{'eventType': 'purchase', 'customerId': 'c', 'properties': {?: 1}}", name)
                .expect(202);
        create("/connectors", "{'type': 'http_file', 'config': {'url': 'http://127.0.0.1:1/'}}");
        create("/agents", "{}");
        create("/users", "{'email': 'a@example.org'}");
        create("/api-keys", "{}");
        ids.put(
                "/ai/recommendations",
                tenant.create("/ai/recommendations", "{'type': 'rule', 'title': ?, 'description': 'x'}", name));
        ids.put(
                "/ai/attachments",
                tenant.send("POST", "/ai/attachments", "text/csv", "name\n" + name)
                        .expect(201)
                        .id());
        ids.put("/ai/conversations", tenant.create("/ai/conversations", "{'title': ?}", name));
        ids.put("/tenants", tenant.id());
        ids.put("/audit-logs", tenant.audit("").text("/logs/0/id"));
        ids.put("/decisions", tenant.recommend("{'customerId': 'c'}").text("/recommendationId"));
        ids.put(
                "/respond",
                tenant.create(
                        "/respond",
                        "{'customerId': ?, 'creativeId': ?, 'outcome': 'click', 'idempotencyKey': 'k'}",
                        name,
                        ids.get("/creatives")));
    }

    private String create(String collection, String fields, Object... values) {
        ids.put(
                collection,
                tenant.create(collection, "?", json(fields, values).asObject().put("name", name)));
        return ids.get(collection);
    }
}
