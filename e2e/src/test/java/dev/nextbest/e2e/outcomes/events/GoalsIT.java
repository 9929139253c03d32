package dev.nextbest.e2e.outcomes.events;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SecondLane
class GoalsIT extends ShopTest {
    @Test
    void aPurchaseConvertsTheLatestImpressionInItsWindowOnce() {
        String loan = tenant.offer("Loan");
        String loanBanner = tenant.creative(loan, web);
        goal("{'windowSeconds': 86400, 'condition': {'field': 'event.amount', 'operator': 'neq', 'value': 0}}");
        goal("{'windowSeconds': 86400, 'condition': {'field': 'amount', 'operator': 'gt', 'value': 10}}");
        tenant.report("a", banner, "impression", hoursAgo(9), hoursAgo(1));
        tenant.report("a", loanBanner, "impression", hoursAgo(5));
        buy("a", 100, hoursAgo(3));
        buy("a", -30, hoursAgo(2));
        buy("a", 0, hoursAgo(2));
        buy("a", 7, hoursAgo(10));
        tenant.post(
                        "/respond/bulk",
                        "{'outcomes': [{'customerId': 'b', 'creativeId': ?, 'outcome': 'impression', 'timestamp': ?}]}",
                        banner,
                        hoursAgo(25))
                .expect(200);
        buy("b", 20, now);

        report().hasAt("/total", "{'conversions': 1, 'revenue': 70}")
                .has("{'organic': {'conversions': 2, 'revenue': 27}}");
        tenant.get("/reports?offerId=" + loan)
                .hasAt("/total", "{'conversions': 1, 'revenue': 70}")
                .has("{'organic': null}");
        tenant.get("/reports/goals")
                .has(
                        "{'total': {'credited': {'conversions': 1, 'revenue': 70}, 'organic': {'conversions': 2, 'revenue': 27}}}");
        assertThat(tenant.get("/events?customerId=b").text("/data/0/goal/status"))
                .isEqualTo("organic");
        tenant.assertChainAndSealsVerify();
    }

    @Test
    void aRefundGoesWhereItsPurchaseWent() {
        String loan = tenant.offer("Loan");
        goal("{}");
        tenant.report("c", banner, "impression", hoursAgo(5));
        tenant.report("c", tenant.creative(loan, web), "impression", hoursAgo(3));
        String event = "{'eventType': 'purchase', 'customerId': 'c', 'timestamp': ?, 'properties': {'amount': ?}}";
        tenant.post(
                        "/events",
                        "?",
                        List.of(
                                json(event, hoursAgo(2), -100),
                                json(event, hoursAgo(1), -8),
                                json(event, hoursAgo(4), 100),
                                json(event, hoursAgo(4), 30),
                                json(event, hoursAgo(6), 8)))
                .has("{'accepted': 5}");
        report().has("{'organic': {'conversions': 1, 'revenue': 0}}");
        tenant.get("/reports?offerId=" + card).hasAt("/total", "{'conversions': 2, 'revenue': 30}");
        tenant.get("/reports?offerId=" + loan).hasAt("/total", "{'conversions': 0, 'revenue': 0}");
    }

    @Test
    void aLateImpressionOrRespondTakesOverAnOrganicConversionAndLiftCountsItOnce() {
        tenant.put("/tenant-settings", "{'holdoutPercentage': 50}").expect(200);
        goal("{}");
        Map<String, Reply> decisions = Stream.of("late", "reported", "organic", "first")
                .collect(Collectors.toMap(
                        Function.identity(),
                        customer -> tenant.recommend("{'customerId': ?, 'channel': 'Website'}", customer)));
        String respond =
                "{'customerId': ?, 'recommendationId': ?, 'rank': 1, 'outcome': ?, 'idempotencyKey': ?, 'conversionValue': ?, 'timestamp': ?}";
        tenant.create(
                "/respond",
                respond,
                "first",
                decisions.get("first").text("/recommendationId"),
                "convert",
                "order-first",
                10,
                null);
        decisions
                .keySet()
                .forEach(customer -> send(
                        "{'eventType': 'purchase', 'customerId': ?, 'idempotencyKey': ?, 'properties': {'amount': 10}}",
                        customer,
                        "order-" + customer));
        report().hasAt("/total", "{'conversions': 1}").hasAt("/organic", "{'conversions': 3}");

        Reply late = decisions.get("late");
        tenant.create(
                "/respond",
                respond,
                "late",
                late.text("/recommendationId"),
                "impression",
                "shown",
                null,
                late.text("/meta/decidedAt"));
        tenant.create(
                "/respond",
                respond,
                "reported",
                decisions.get("reported").text("/recommendationId"),
                "convert",
                "order-reported",
                10,
                null);
        report().hasAt("/total", "{'conversions': 3, 'revenue': 30}")
                .has("{'organic': {'conversions': 1, 'revenue': 10}}");
        tenant.post("/respond", respond, "late", late.text("/recommendationId"), "convert", "order-late", 10, null)
                .expect(200)
                .has("{'status': 'already_recorded'}");
        assertThat(Platform.sql(
                        "select conversions || ' ' || value from decisioning.enrolment where tenant_id = ?::uuid",
                        tenant.id()))
                .hasSize(4)
                .containsOnly("1 10");
        TwoOfferScenario.defaultModel(tenant).hasAt("/evidence", "{'successes': 3}");
    }

    @Test
    void aPurchaseRightAfterADecisionWaitsForItAndOnlyNamedOffersCount() {
        String loan = tenant.offer("Loan");
        tenant.creative(loan, tenant.channel("App", "{'impressionMode': 'implicit'}"));
        goal("{}");
        goal("{'eventType': 'order', 'offerProperty': 'items.product'}");
        goal("{'eventType': 'signed', 'offerIds': [?]}", card);
        tenant.report("c", banner, "impression", hoursAgo(1));
        String decision =
                tenant.recommend("{'customerId': 'c', 'channel': 'App'}").text("/recommendationId");
        tenant.post("/events", """
        [{'eventType': 'purchase', 'customerId': 'c', 'properties': {'amount': 1}}, {'eventType': 'signed', 'customerId': 'c', 'properties': {'amount': 10}},
         {'eventType': 'order', 'customerId': 'c', 'properties': {'amount': 100, 'items': [{'product': 'Socks'}, {'product': 'Card'}]}},
         {'eventType': 'order', 'customerId': 'c', 'properties': {'amount': 1000}}]""").has("{'accepted': 4}");
        report().hasAt("/organic", "{'revenue': 1000}");
        tenant.get("/interaction-history?type=convert&offerId=" + loan)
                .hasAt("/pagination", "{'total': 1}")
                .hasAt("/data/0", "{'conversionValue': 1, 'recommendationId': ?}", decision);
        tenant.get("/reports?offerId=" + card).hasAt("/total", "{'revenue': 110}");
        tenant.post("/goals", "{'name': 'x', 'eventType': 'x', 'offerIds': ['Card']}")
                .refused(400, "offerIds");
        tenant.post(
                        "/goals",
                        "{'name': 'x', 'eventType': 'x', 'condition': {'field': 'customer.age', 'operator': 'exists'}}")
                .refused(400, "event's properties");
    }
}
