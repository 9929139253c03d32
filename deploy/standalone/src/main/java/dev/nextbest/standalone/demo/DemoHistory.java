package dev.nextbest.standalone.demo;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.condition.Facts;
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
    private static final double CLICK_RATE = 0.04;
    private static final double CLICK_RATE_WITH_APPEAL = 0.22;
    private static final double CONVERSION_RATE = 0.3;
    private static final double DISMISSAL_RATE = 0.05;

    private final Random random = new Random(2);
    private final List<ObjectNode> outcomes = new ArrayList<>();
    private final Instant now;

    private DemoHistory(Instant now) {
        this.now = now;
    }

    static List<ObjectNode> generate(List<ObjectNode> customers, List<DemoOffer> offers, Instant now) {
        DemoHistory history = new DemoHistory(now);
        for (ObjectNode customer : customers) {
            Facts facts = Facts.of(customer, Json.object(), Json.object(), ZoneOffset.UTC);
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
        if (random.nextDouble() < (offer.appeal().holds(facts) ? CLICK_RATE_WITH_APPEAL : CLICK_RATE)) {
            add(customerId, creativeId, "click", shown.plusSeconds(20));
            if (random.nextDouble() < CONVERSION_RATE) {
                add(customerId, creativeId, "convert", shown.plus(TIME_TO_CONVERT))
                        .put("conversionValue", offer.value());
            }
        } else if (random.nextDouble() < DISMISSAL_RATE) {
            add(customerId, creativeId, "dismiss", shown.plusSeconds(5));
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
