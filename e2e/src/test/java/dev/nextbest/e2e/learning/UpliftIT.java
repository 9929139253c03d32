package dev.nextbest.e2e.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@SecondLane
class UpliftIT extends ObjectiveTest {
    private static final List<String> KINDS = List.of("anyway", "persuadable", "put off");

    private final String goal =
            tenant.create("/goals", "{'name': 'Purchase', 'eventType': 'purchase', 'valueProperty': 'amount'}");
    private final String coupon = offer("Coupon", "{'revenueValue': 50}");

    private void buy(List<JsonNode> buyers) {
        List<JsonNode> events = buyers.stream()
                .<JsonNode>map(buyer ->
                        buyer.asObject().put("eventType", "purchase").set("properties", Api.json("{'amount': 50}")))
                .toList();
        tenant.post("/events", "?", events).expect(202);
        tenant.awaitCaughtUp();
    }

    /** Returns the replies, and lets those buy who would. */
    private List<Reply> serve(int from, int count) {
        List<Reply> replies = concurrently(
                8,
                count,
                i -> tenant.recommend(
                        "{'customerId': ?, 'attributes': {'kind': ?}}", "c" + (from + i), KINDS.get(i % 3)));
        buy(IntStream.range(0, count)
                .filter(i -> i % 3 == 0
                        || (i % 3 == 1) == (replies.get(i).at("/count").asInt() > 0))
                .mapToObj(i -> Api.json("{'customerId': ?}", "c" + (from + i)))
                .toList());
        return replies;
    }

    private double worthFor(String kind) {
        return explanationOf(explain("{'customerId': 'new', 'attributes': {'kind': ?}}", kind), coupon)
                .at("/valuation/expectedValue")
                .asDouble();
    }

    @Test
    void offersOnlyToThoseWhomItPersuadesAndMeasuresWhatThatAdds() {
        tenant.put("/tenant-settings", "{'holdoutPercentage': 5}").expect(200);
        String flow = publish("{'method': 'uplift', 'goalId': ?, 'controlPercent': 30}", goal)
                .expect(200)
                .id();
        String results = "/decision-flows/" + flow + "/uplift";
        tenant.get(results).has("{'tooLittleData': true, 'addedRevenue': null}");

        List<Reply> replies = IntStream.range(0, 4)
                .boxed()
                .flatMap(round -> serve(300 * round, 300).stream())
                .toList();

        List<Reply> control = replies.stream()
                .filter(reply -> reply.at("/meta/uplift/control").asBoolean())
                .toList();
        assertThat(control).hasSizeBetween(290, 430).allSatisfy(reply -> reply.has("{'count': 0}"));
        assertThat(explain("{'customerId': ?}", control.get(0).text("/customerId"))
                        .text("/explanation/0/reason"))
                .contains("control group");
        await().untilAsserted(() -> assertThat(worthFor("persuadable")).isGreaterThan(35));
        assertThat(worthFor("put off")).isLessThan(-20);
        assertThat(worthFor("anyway")).isLessThan(8);
        Reply measured =
                tenant.get(results).has("{'conclusion': 'gain'}").hasAt("/control", "{'customers': ?}", control.size());
        assertThat(measured.at("/addedRevenue/lower").asDouble()).isPositive();
        assertThat(measured.at("/qini/20/addedRevenue").asDouble())
                .isCloseTo(measured.at("/addedRevenue/estimate").asDouble(), within(1e-6));
        assertThat(measured.at("/qini/10/addedRevenue").asDouble())
                .isGreaterThan(0.7 * measured.at("/addedRevenue/estimate").asDouble());

        String model = "/algorithm-models/" + TwoOfferScenario.modelId(tenant, "default");
        tenant.post(model + "/reset-learning", "{}").expect(200);
        await().until(() -> worthFor("persuadable") == -1);
        tenant.post(model + "/train", "{}").expect(200);
        await().untilAsserted(() -> assertThat(worthFor("persuadable")).isGreaterThan(35));
    }

    @Test
    void aPurchaseThatIsReportedLateIsNoSuccessOfTheDecisionsAfterIt() {
        publish("{'method': 'uplift', 'goalId': ?, 'controlPercent': 100}", goal)
                .expect(200);
        Instant decidedAt =
                Instant.parse(tenant.recommend("{'customerId': 'c'}").text("/meta/decidedAt"));
        Supplier<String> label = () ->
                tenant.get("/customers/c/export").body().findValue("verdict").asString();

        buy(List.of(Api.json("{'customerId': 'c', 'timestamp': ?}", decidedAt.minusSeconds(5))));
        assertThat(label.get()).isEqualToIgnoringCase("unanswered");
        buy(List.of(Api.json("{'customerId': 'c'}")));
        assertThat(label.get()).isEqualToIgnoringCase("success");
    }

    @Test
    void aVisitorsPurchaseAfterSignInCountsForTheirGroupAndGoesWithTheirErasure() {
        String results = "/decision-flows/"
                + publish("{'method': 'uplift', 'goalId': ?, 'controlPercent': 100}", goal)
                        .expect(200)
                        .id() + "/uplift";
        tenant.recommend("{'anonymousId': 'browser-0123456789'}").has("{'count': 0}");
        tenant.post("/customers/ann/merge", "{'anonymousId': 'browser-0123456789'}")
                .expect(200);

        buy(List.of(Api.json("{'customerId': 'ann'}"), Api.json("{'customerId': 'never assigned'}")));

        tenant.get(results).hasAt("/control", "{'customers': 1, 'responders': 1, 'value': 50}");
        tenant.delete("/customers/ann").expect(200);
        await().untilAsserted(() -> tenant.get(results).hasAt("/control", "{'customers': 0}"));
    }
}
