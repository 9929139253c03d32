package dev.nextbest.e2e.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SecondLane
class ExpectedValueIT extends ObjectiveTest {
    @Test
    void ranksByMoneyOnTheBestChannelAndLeavesOutWhatLosesIt() {
        String mail = tenant.channel("Mail", "{'costPerContact': 30}");
        String loan = offer("Loan", "{'revenueValue': 200, 'margin': 50, 'priority': 1}");
        tenant.creative(loan, mail);
        tenant.creative(offer("Card", "{'margin': 70}"), mail);
        String sticker = offer("Sticker", "{'revenueValue': 1, 'priority': 100}");
        offer("Survey", "{}");

        assertThat(publish("{'method': 'expected_value'}").expect(200).text("/warnings/0"))
                .contains("Survey", "neither")
                .doesNotContain("Loan");

        Reply reply = explain("{'customerId': 'c', 'limit': 5}")
                .has("{'count': 2}")
                .hasAt("/decisions/0", "{'offerName': 'Card', 'expectedValue': 34.0, 'channelId': ?}", web)
                .hasAt("/decisions/1", "{'offerName': 'Loan', 'expectedValue': 24.0, 'channelId': ?}", web);
        assertThat(explanationOf(reply, sticker).path("reason").asString())
                .contains(
                        "not above 0",
                        "A chance of 50.0%, times a value of 1.00, less a cost of 1.00, makes -0.50",
                        "too little data");
        assertThat(tenant.offered("{'customerId': 'c', 'channel': 'Mail'}")).containsExactly("Card");
        tenant.recommend("{'customerId': 'c', 'channel': 'Mail', 'excludeOffers': ['Card']}")
                .has("{'count': 0}");
    }

    @Test
    void valuesFollowTheOrdersThroughRefundsAndTrainingUnlessTheyAreFixed() {
        String learned = offer("Learned", "{'revenueValue': 10, 'margin': 5}");
        String fixed = offer("Fixed", "{'revenueValue': 10, 'learnValue': false}");
        publish("{'method': 'expected_value'}").expect(200);
        String outcome =
                "{'customerId': ?, 'offerId': ?, 'interactionId': ?, 'outcome': 'convert', 'conversionValue': ?}";
        List<String> decisions = IntStream.range(0, 40)
                .mapToObj(i -> tenant.recommend("{'customerId': ?, 'limit': 2}", "c" + i)
                        .text("/recommendationId"))
                .toList();
        for (int value : List.of(300, -100)) {
            report(IntStream.range(0, 40)
                    .boxed()
                    .flatMap(i -> Stream.of(learned, fixed)
                            .map(offer -> Api.json(
                                    outcome, "c" + i, offer, decisions.get(i), i == 0 ? 1_000_000 + value : value))));
        }

        await().untilAsserted(() -> assertThat(valueOf(learned)).isCloseTo(100, within(5.0)));
        assertThat(valueOf(fixed)).isEqualTo(10);
        String model = "/algorithm-models/" + TwoOfferScenario.modelId(tenant, "default");
        tenant.post(model + "/reset-learning", "{}").expect(200);
        await().until(() -> valueOf(learned) == 5);
        tenant.post(model + "/train", "{}").expect(200);
        await().untilAsserted(() -> assertThat(valueOf(learned)).isCloseTo(100, within(5.0)));
        assertThat(tenant.post(model + "/evaluate", "{}")
                        .expect(200)
                        .at("/decisions")
                        .asInt())
                .isEqualTo(40);
        publish("{'method': 'expected_value', 'learnValue': false}").expect(200);
        assertThat(valueOf(learned)).isEqualTo(5);
    }

    @Test
    void settingsThatWouldHaveNoEffectAreRefused() {
        Map.of(
                        "{'method': 'uplift'}", "needs a goalId",
                        "{'goalId': 'g'}", "need the method uplift",
                        "{'method': 'expected_value', 'controlPercent': 5}", "need the method uplift",
                        "{'learnValue': false}", "learnValue needs",
                        "{'method': 'uplift', 'goalId': 'g', 'controlPercent': 101}", "controlPercent")
                .forEach((score, cause) ->
                        tenant.post("/decision-flows", "?", flow(score)).refused(400, cause));
        publish("{'method': 'uplift', 'goalId': ?}", Ids.next()).refused(400, "no goal");
        publish("{'method': 'uplift', 'goalId': '../offers'}").refused(400, "no goal");
        tenant.get("/decision-flows/" + draft("{}") + "/uplift").refused(409, "uplift");
        tenant.post("/channels", "{'name': 'Free', 'costPerContact': -1}").refused(400, "costPerContact");
    }

    @Test
    void theGoalsOfUpliftFlowsAreLimited() {
        IntFunction<Reply> publish = i -> publish(
                "{'method': 'uplift', 'goalId': ?}",
                tenant.create("/goals", "{'name': ?, 'eventType': 'buy'}", "g" + i));
        IntStream.range(0, 5).forEach(i -> publish.apply(i).expect(200));

        publish.apply(5).refused(400, "5 different goals");
    }

    private double valueOf(String offer) {
        return explanationOf(explain("{'customerId': 'new'}"), offer)
                .at("/valuation/value")
                .asDouble();
    }
}
