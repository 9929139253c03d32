package dev.nextbest.standalone.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.standalone.support.ApiClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.core.io.ClassPathResource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Creates the demo bank's channels, categories, offers and creatives, leaving alone those that are already there. */
final class DemoCatalog {
    private static final int MAX_BUSINESS_VALUE = 95;

    private final ApiClient api;
    private final Map<String, Map<String, String>> idsByName = new HashMap<>();

    DemoCatalog(ApiClient api) {
        this.api = api;
    }

    List<DemoOffer> create() throws IOException {
        JsonNode bank = Json.parse(new ClassPathResource("demo/bank.json").getContentAsString(UTF_8));
        List<DemoOffer> offers = new ArrayList<>();
        for (JsonNode offer : bank.path("offers")) {
            String offerId = offer(offer);
            offers.add(DemoOffer.of(
                    offerId,
                    offer,
                    creatives(offerId, offer, bank.path("channels"), false),
                    offer.has("variant") ? creatives(offerId, offer, bank.path("channels"), true) : List.of()));
        }
        return offers;
    }

    private String offer(JsonNode offer) {
        int value = offer.path("value").asInt();
        ObjectNode fields = named(offer.path("name").asString())
                .put(
                        "categoryId",
                        ensure("/categories", named(offer.path("category").asString())))
                .put(
                        "description",
                        "Synthetic demo offer: " + offer.path("pitch").asString() + ".")
                .put("productType", Text.snakeCase(offer.path("category").asString()))
                .put("businessValue", Math.min(MAX_BUSINESS_VALUE, Math.round(12 * Math.log(value))))
                .put("revenueValue", value)
                .put("creativeSelection", offer.has("variant") ? "learned" : "weighted")
                .set("priority", offer.path("priority"))
                .set("eligibility", DemoOffer.allOf(offer.path("eligibility")));
        fields.putArray("tags").add("demo");
        return ensure("/offers", fields);
    }

    private List<String> creatives(String offerId, JsonNode offer, JsonNode channels, boolean second) {
        return channels.valueStream()
                .map(channel -> creative(offerId, offer, channel, second))
                .toList();
    }

    private String creative(String offerId, JsonNode offer, JsonNode channel, boolean second) {
        ObjectNode channelFields =
                ((ObjectNode) channel.deepCopy()).put("status", "active").without("templateType");
        String name = offer.path("name").asString();
        ObjectNode fields = named(name + ", " + channel.path("name").asString() + (second ? ", B" : ""))
                .put("offerId", offerId)
                .put("channelId", ensure("/channels", channelFields))
                .set("templateType", channel.path("templateType"));
        if (offer.has("variant")) {
            fields.put("abTestVariant", second ? "B" : "A");
        }
        String pitch = offer.at(second ? "/variant/pitch" : "/pitch").asString();
        fields.putObject("content")
                .put("headline", name)
                .put("body", "Hello {{name}}, " + pitch + ".")
                .put("ctaUrl", "https://bank.example/" + Text.snakeCase(name) + "?customer={{customer.customer_id}}");
        fields.putArray("personalization")
                .addObject()
                .put("variable", "name")
                .put("source", "customer.first_name")
                .put("fallback", "there");
        return ensure("/creatives", fields);
    }

    /** The id of the entity with this name, which is created if there is none. */
    String ensure(String collection, ObjectNode fields) {
        return idsByName
                .computeIfAbsent(collection, this::existing)
                .computeIfAbsent(
                        fields.path("name").asString(),
                        name -> api.post(collection, fields).path("id").asString());
    }

    private Map<String, String> existing(String collection) {
        Map<String, String> ids = new HashMap<>();
        String cursor = "";
        do {
            JsonNode page = api.get(collection + "?limit=1000&cursor=" + cursor);
            page.path("data")
                    .forEach(entity -> ids.put(
                            entity.path("name").asString(), entity.path("id").asString()));
            cursor = page.at("/pagination/nextCursor").stringValueOpt().orElse("");
        } while (!cursor.isEmpty());
        return ids;
    }

    private static ObjectNode named(String name) {
        return Json.object().put("name", name).put("status", "active");
    }
}
