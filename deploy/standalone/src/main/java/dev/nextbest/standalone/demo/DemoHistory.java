package dev.nextbest.standalone.demo;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Timestamps;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import tools.jackson.databind.node.ObjectNode;

/** Thirty days of synthetic impressions, clicks and conversions. Fixed keys make a second load add nothing. */
final class DemoHistory {
    private static final int IMPRESSIONS_PER_CUSTOMER = 2;
    private static final Duration SPAN = Duration.ofDays(30);
    private static final Duration TIME_TO_CONVERT = Duration.ofHours(1);
    private static final Duration TIME_TO_REACT = Duration.ofSeconds(20);

    private final Random random = new Random(2);
    private final List<ObjectNode> outcomes = new ArrayList<>();
    private final Instant now;

    private DemoHistory(Instant now) {
        this.now = now;
    }

    static List<ObjectNode> generate(List<ObjectNode> customers, List<DemoOffer> offers, Instant now) {
        DemoHistory history = new DemoHistory(now);
        for (ObjectNode customer : customers) {
            Facts facts = Facts.of(customer, now.atZone(ZoneOffset.UTC));
            List<DemoOffer> eligible = offers.stream()
                    .filter(offer -> offer.eligibility().holds(facts))
                    .toList();
            for (int i = 0; i < IMPRESSIONS_PER_CUSTOMER; i++) {
                history.show(customer.path("customer_id").asString(), facts, eligible);
            }
        }
        return history.outcomes;
    }

    private void show(String customerId, Facts facts, List<DemoOffer> eligible) {
        DemoOffer offer = eligible.get(random.nextInt(eligible.size()));
        String creativeId =
                offer.creativeIds().get(random.nextInt(offer.creativeIds().size()));
        Instant shown = now.minusSeconds(random.nextLong(TIME_TO_CONVERT.toSeconds(), SPAN.toSeconds()));
        add(customerId, creativeId, "impression", shown);
        for (String type : offer.reaction(facts, creativeId, random)) {
            boolean converts = type.equals("convert");
            add(customerId, creativeId, type, shown.plus(converts ? TIME_TO_CONVERT : TIME_TO_REACT))
                    .put("conversionValue", converts ? offer.value() : null);
        }
    }

    private ObjectNode add(String customerId, String creativeId, String type, Instant at) {
        ObjectNode outcome = Json.object()
                .put("customerId", customerId)
                .put("creativeId", creativeId)
                .put("outcome", type)
                .put("timestamp", Timestamps.format(at))
                .put("idempotencyKey", "demo-" + outcomes.size());
        outcomes.add(outcome);
        return outcome;
    }
}
