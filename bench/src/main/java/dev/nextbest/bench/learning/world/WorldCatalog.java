package dev.nextbest.bench.learning.world;

import static java.util.Objects.requireNonNull;

import dev.nextbest.bench.support.CatalogWriter;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.flow.FlowConfig;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import tools.jackson.databind.node.ObjectNode;

/** What a tenant sets up for a world, as the bodies of the API's requests. */
final class WorldCatalog {
    static final String CHANNEL = "Web";

    private final World world;
    private final CatalogWriter writer;
    private final String channelId;
    private final Map<Integer, String> offerIds = new HashMap<>();
    private final Map<String, World.Choice> byCreative = new HashMap<>();

    WorldCatalog(World world, CatalogWriter writer) {
        this.world = world;
        this.writer = writer;
        this.channelId = writer.create(
                Channel.class,
                "/channels",
                active(CHANNEL).put("impressionMode", "implicit").put("costPerContact", world.cost()));
    }

    /** Creates the offers that begin with this decision, and returns the ids of those that are over by then. */
    Set<String> advanceTo(int decision) {
        for (World.Choice choice : world.choices()) {
            if (choice.from() == decision) {
                String offerId = offerIds.computeIfAbsent(
                        choice.offer(), unused -> writer.create(Offer.class, "/offers", offer(choice)));
                ObjectNode creative = active("Creative " + choice.creative())
                        .put("offerId", offerId)
                        .put("channelId", channelId);
                byCreative.put(writer.create(Creative.class, "/creatives", creative), choice);
            }
        }
        return world.choices().stream()
                .filter(choice -> choice.until() <= decision)
                .map(choice -> requireNonNull(offerIds.get(choice.offer())))
                .collect(Collectors.toSet());
    }

    World.Choice choiceOf(String creativeId) {
        return requireNonNull(byCreative.get(creativeId));
    }

    /** @param goalId counts only for uplift */
    ObjectNode flowConfig(String goalId) {
        ObjectNode score = Json.object().put("method", Text.lower(world.objective()));
        if (world.objective() == World.Objective.UPLIFT) {
            score.put("goalId", goalId);
        }
        ObjectNode config = Json.tree(FlowConfig.standard());
        config.withArray("nodes")
                .valueStream()
                .filter(node -> node.path("type").asString().equals("score"))
                .forEach(node -> ((ObjectNode) node).set("config", score));
        return config;
    }

    private ObjectNode offer(World.Choice choice) {
        return active("Offer " + choice.offer())
                .put("category", choice.category())
                .put("revenueValue", Math.round(choice.statedValue() * 100) / 100.0)
                .put("creativeSelection", world.hasCreatives() ? "learned" : "weighted");
    }

    private static ObjectNode active(String name) {
        return Json.object().put("name", name).put("status", "active");
    }
}
