package dev.nextbest.bench.faults;

import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.ApiClient;
import java.util.Map;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The suite's tenant.
 *
 * @param scarceOffer has a budget over all customers, which runs out on the way
 */
record FaultsTenant(String id, String key, String url, String scarceOffer, int budget) {
    static final String CHANNEL = "Web";

    /** The type of the events, and the name of the metric and of the goal over them. */
    static final String PURCHASE = "purchase";

    /** Has no cap, so that its few customers go on getting offers and clicking. */
    static final String REGULARS_CHANNEL = "App";

    /** Contacts of one customer, who is asked about more often than that allows. */
    static final int CAP = 5;

    static FaultsTenant open(Cluster cluster, int budget) {
        String url = cluster.proxy("gateway").url();
        ApiClient operator = new ApiClient(url, cluster.operatorKey);
        JsonNode tenant = operator.post("/tenants", Map.of("name", "Faults"));
        operator.put("/tenants/" + tenant.path("id").asString() + "/rate-limits", Map.of("respond", 60_000));
        ApiClient api = new ApiClient(url, tenant.path("apiKey").asString());
        String channel = create(api, "/channels", named(CHANNEL).put("impressionMode", "implicit"));
        ObjectNode cap = named("Cap")
                .put("ruleType", "frequency_cap")
                .put("scope", "channel")
                .put("scopeId", channel);
        cap.putObject("config").put("maxTotal", CAP);
        create(api, "/contact-policies", cap);
        IntStream.range(0, 3)
                .forEach(number -> offer(api, named("Offer " + number).put("priority", 10), channel));
        offer(
                api,
                named("For regulars"),
                create(api, "/channels", named(REGULARS_CHANNEL).put("impressionMode", "implicit")));
        api.put("/tenant-settings", Map.of("holdoutPercentage", 20));
        create(api, "/goals", named(PURCHASE).put("eventType", PURCHASE));
        create(
                api,
                "/behavioral-metrics",
                Json.object()
                        .put("name", PURCHASE)
                        .put("eventType", PURCHASE)
                        .put("aggregateFunction", "count")
                        .put("windowDays", 30));
        ObjectNode scarce = named("Scarce").put("priority", 100).put("businessValue", 100);
        scarce.putObject("budget").put("maxTotal", budget);
        return new FaultsTenant(
                tenant.path("id").asString(),
                tenant.path("apiKey").asString(),
                url,
                offer(api, scarce, channel),
                budget);
    }

    ApiClient api() {
        return new ApiClient(url, key);
    }

    private static String offer(ApiClient api, ObjectNode fields, String channel) {
        String id = create(api, "/offers", fields);
        create(api, "/creatives", named("Banner").put("offerId", id).put("channelId", channel));
        return id;
    }

    private static String create(ApiClient api, String collection, ObjectNode fields) {
        return api.post(collection, fields).path("id").asString();
    }

    private static ObjectNode named(String name) {
        return Json.object().put("name", name).put("status", "active");
    }
}
