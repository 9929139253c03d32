package dev.nextbest.bench.learning.world;

import dev.nextbest.bench.support.FreshStack;
import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.ApiClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Plays as a user's program would: recommend, report, and now and then wait for the platform. */
final class GatewayPlayer implements Player {
    private static final String PURCHASE = "purchase";

    private final ApiClient api;
    private final World world;
    private final WorldCatalog catalog;
    private final List<ObjectNode> unreported = new ArrayList<>();
    private String recommendationId = "";

    GatewayPlayer(ApiClient api, World world) {
        this.api = api;
        this.world = world;
        this.catalog = new WorldCatalog(world, (type, collection, fields) -> create(collection, fields));
        String goalId = create(
                "/goals",
                Map.of("name", "Purchase", "eventType", PURCHASE, "valueProperty", "amount", "status", "active"));
        String flowId = create(
                "/decision-flows",
                Map.of("key", "world", "name", "World", "isDefault", true, "draftConfig", catalog.flowConfig(goalId)));
        api.post("/decision-flows/publish", Map.of("id", flowId));
    }

    @Override
    public List<World.Choice> choose(World.Visit visit) {
        Set<String> over = catalog.advanceTo(visit.decision());
        JsonNode reply = api.post(
                "/recommend",
                Map.of(
                        "customerId", visit.customerId(),
                        "channel", WorldCatalog.CHANNEL,
                        "attributes", visit.attributes(),
                        "excludeOffers", over,
                        "limit", world.attention().size()));
        recommendationId = reply.path("recommendationId").asString();
        return reply.path("decisions")
                .valueStream()
                .map(offer -> catalog.choiceOf(offer.path("creativeId").asString()))
                .toList();
    }

    @Override
    public void learn(World.Visit visit, List<World.Response> responses) {
        boolean byEvents = world.objective() == World.Objective.UPLIFT;
        for (int slot = 0; slot < responses.size(); slot++) {
            World.Response response = responses.get(slot);
            if (byEvents && response.success()) {
                unreported.add(purchase(visit, response));
            } else if (!byEvents && response.choice() != null) {
                unreported.add(outcome(visit, response, slot + 1));
            }
        }
        if ((visit.decision() + 1) % WorldComparison.DECISIONS_PER_REPORT == 0 && !unreported.isEmpty()) {
            api.post(byEvents ? "/events" : "/respond/bulk", byEvents ? unreported : Map.of("outcomes", unreported));
            unreported.clear();
            FreshStack.awaitCaughtUp(api);
        }
    }

    private static ObjectNode purchase(World.Visit visit, World.Response response) {
        return Json.object()
                .put("customerId", visit.customerId())
                .put("eventType", PURCHASE)
                .set("properties", Json.object().put("amount", response.amount()));
    }

    private ObjectNode outcome(World.Visit visit, World.Response response, int rank) {
        boolean earns = response.success() && world.objective() == World.Objective.EXPECTED_VALUE;
        return Json.object()
                .put("customerId", visit.customerId())
                .put("recommendationId", recommendationId)
                .put("rank", rank)
                .put("outcome", earns ? "convert" : response.success() ? "accept" : "dismiss")
                .put("conversionValue", earns ? response.amount() : null)
                .put("idempotencyKey", recommendationId + rank);
    }

    private String create(String collection, Object fields) {
        return api.post(collection, fields).path("id").asString();
    }
}
