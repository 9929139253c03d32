package dev.nextbest.e2e.outcomes.events;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import tools.jackson.databind.JsonNode;

/** A shop with one offer on its website, where the caller reports the impressions. */
abstract class ShopTest extends PlatformTest {
    final Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    final String web = tenant.channel("Website", "{'channelType': 'web'}");
    final String card = tenant.offer("Card");
    final String banner = tenant.creative(card, web);

    Instant hoursAgo(int hours) {
        return now.minus(Duration.ofHours(hours));
    }

    void buy(String customer, Object amount, Instant at) {
        send(
                "{'eventType': 'purchase', 'customerId': ?, 'timestamp': ?, 'properties': {'amount': ?}}",
                customer,
                at,
                amount);
    }

    void send(String event, Object... values) {
        tenant.post("/events", event, values).expect(202).has("{'accepted': 1}");
    }

    String goal(String more, Object... values) {
        return tenant.create(
                "/goals",
                "?",
                json("{'name': ?, 'eventType': 'purchase', 'valueProperty': 'amount'}", Ids.next())
                        .asObject()
                        .setAll(json(more, values).asObject()));
    }

    String spendMetric() {
        return tenant.create(
                "/behavioral-metrics",
                "{'name': 'spend', 'eventType': 'purchase', 'aggregateFunction': 'sum', 'sourceField': 'amount', 'windowDays': 30}");
    }

    Reply profile(String customer) {
        return tenant.get("/customers/" + customer + "/profile").expect(200);
    }

    Reply report() {
        tenant.awaitCaughtUp();
        return tenant.get("/reports").expect(200);
    }

    static JsonNode json(String template, Object... values) {
        return Api.json(template, values);
    }
}
