package dev.nextbest.standalone.demo;

import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * An offer of the demo bank, as it was created.
 *
 * @param appeal who likes it more; the platform is not told, so there is something to learn from the history
 * @param variant null unless it has a second wording
 */
record DemoOffer(
        String id,
        List<String> creativeIds,
        Criterion eligibility,
        Criterion appeal,
        @Nullable SecondWording variant,
        int value) {
    private static final double CLICK_RATE = 0.04;
    private static final double CLICK_RATE_WITH_APPEAL = 0.22;
    private static final double CONVERSION_RATE = 0.3;
    private static final double DISMISSAL_RATE = 0.05;

    /** @param appeal who prefers it; all others prefer the first */
    record SecondWording(List<String> creativeIds, Criterion appeal) {
        double clickFactor(Facts customer, String creativeId) {
            return creativeIds.contains(creativeId) == appeal.holds(customer) ? 1.6 : 0.4;
        }
    }

    /** The outcomes that follow an impression. */
    List<String> reaction(Facts customer, String creativeId, Random random) {
        double rate = appeal.holds(customer) ? CLICK_RATE_WITH_APPEAL : CLICK_RATE;
        if (random.nextDouble() < (variant == null ? rate : rate * variant.clickFactor(customer, creativeId))) {
            return random.nextDouble() < CONVERSION_RATE ? List.of("click", "convert") : List.of("click");
        }
        return random.nextDouble() < DISMISSAL_RATE ? List.of("dismiss") : List.of();
    }
    /** @param comparisons each as [field, operator, value] */
    static ObjectNode allOf(Iterable<JsonNode> comparisons) {
        ObjectNode group = Json.object();
        ArrayNode conditions = group.putArray("conditions");
        for (JsonNode comparison : comparisons) {
            conditions
                    .addObject()
                    .put("field", "customer." + comparison.get(0).asString())
                    .set("operator", comparison.get(1))
                    .set("value", comparison.get(2));
        }
        return group;
    }

    static DemoOffer of(String id, JsonNode definition, List<String> firstIds, List<String> secondIds) {
        return new DemoOffer(
                id,
                Stream.concat(firstIds.stream(), secondIds.stream()).toList(),
                compile(definition.path("eligibility")),
                compile(List.of(definition.path("appealsTo"))),
                secondIds.isEmpty()
                        ? null
                        : new SecondWording(secondIds, compile(List.of(definition.at("/variant/appealsTo")))),
                definition.path("value").asInt());
    }

    private static Criterion compile(Iterable<JsonNode> comparisons) {
        return Binder.bindStored(allOf(comparisons), Condition.class).compile("demo");
    }
}
