package dev.nextbest.e2e.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@SecondLane
class HistoryAndCreativesIT extends ObjectiveTest {
    private final String model = "/algorithm-models/" + TwoOfferScenario.modelId(tenant, "default");

    private double score(String request, Object... values) {
        return tenant.post(model + "/score", request, values)
                .expect(200)
                .at("/score")
                .asDouble();
    }

    private static JsonNode outcome(Reply reply, boolean success) {
        return Api.json(
                "{'customerId': ?, 'recommendationId': ?, 'rank': 1, 'outcome': ?}",
                reply.text("/customerId"),
                reply.text("/recommendationId"),
                success ? "click" : "dismiss");
    }

    @Test
    void aRefusalPredictsTheNextButNeverItselfLiveOrInTraining() {
        String card = offer("Card", "{}");
        for (int round = 0; round < 2; round++) {
            List<Reply> replies = concurrently(8, 200, i -> tenant.recommend("{'customerId': ?}", "c" + i));
            report(IntStream.range(0, 200).mapToObj(i -> outcome(replies.get(i), i % 2 == 0)));
        }
        Instant past = Instant.now().minus(Duration.ofDays(9));
        report(IntStream.range(0, 400)
                .mapToObj(i -> Api.json(
                        "{'customerId': ?, 'offerId': ?, 'channelId': ?, 'outcome': ?, 'timestamp': ?}",
                        "imported" + i % 200,
                        card,
                        web,
                        i % 2 == 0 ? "click" : "dismiss",
                        past.minus(Duration.ofDays(i / 200)))));

        for (int pass = 0; pass < 2; pass++) {
            assertThat(score("{'customerId': 'new', 'channelId': ?}", web)).isCloseTo(0.5, within(0.08));
            assertThat(score("{'customerId': 'c0', 'channelId': ?}", web)).isGreaterThan(0.85);
            assertThat(score("{'customerId': 'c1', 'channelId': ?}", web)).isLessThan(0.15);
            tenant.post(model + "/train", "{}").expect(200);
        }
        assertThat(explain("{'customerId': 'c1'}").text("/explanation/0/contributions/0/predictor"))
                .startsWith("history.");
    }

    @Test
    void metricsListedContextAndTheAttributesOfOutcomesTeachToo() {
        offer("Card", "{}");
        tenant.create(
                "/behavioral-metrics",
                "{'name': 'visits', 'eventType': 'visit', 'aggregateFunction': 'count', 'windowDays': 30}");
        tenant.put(model, "{'predictors': ['*', 'context.page']}").expect(200);
        tenant.post(
                        "/events",
                        "?",
                        IntStream.rangeClosed(0, 240)
                                .mapToObj(i -> Api.json("{'eventType': 'visit', 'customerId': ?}", "c" + 2 * i))
                                .toList())
                .expect(202);
        await().until(() ->
                tenant.get("/customers/c480/profile").at("/metrics/visits").asInt() == 1);

        List<Reply> replies = concurrently(
                8,
                480,
                i -> tenant.recommend(
                        "{'customerId': ?, 'context': {'page': ?, 'unlisted': ?}}", "c" + i, "p" + i / 2 % 2, i % 2));
        report(IntStream.range(0, 480)
                .mapToObj(i -> outcome(replies.get(i), i % 2 + i / 2 % 2 + i / 4 % 2 < 2)
                        .asObject()
                        .set("attributes", Api.json("{'device': ?}", "d" + i / 4 % 2))));

        String request = "{'customerId': ?, 'context': {'page': ?}, 'attributes': {'device': ?}}";
        assertThat(score(request, "c480", "p0", null)).isGreaterThan(0.85);
        assertThat(score(request, "c481", "p1", null)).isLessThan(0.15);
        assertThat(score(request, "c480", "p1", "d0")).isGreaterThan(score(request, "c480", "p1", "d1") + 0.5);
        assertThat(tenant.get(model).each("/featureImportance", "predictor"))
                .contains("metric.visits", "context.page")
                .doesNotContain("context.unlisted");
    }

    @Test
    void eachCustomerGetsTheirCreativeWhicheverModelRanksAndTheResultsAreAboutEveryone() {
        String card = tenant.offer("Card", "{'creativeSelection': 'learned'}");
        String bold = tenant.creative(card, web, "{'name': 'Bold', 'abTestVariant': 'A'}");
        tenant.creative(card, web, "{'name': 'Calm', 'abTestVariant': 'B'}");
        String results = "/offers/" + card + "/creative-results";
        tenant.get(results).has("{'tooLittleData': true, 'trials': 0}");
        tenant.create(
                "/algorithm-models",
                "{'key': 'bandit', 'name': 'Bandit', 'modelType': 'thompson_bandit', 'status': 'active'}");
        publish("{'modelKey': 'bandit'}").expect(200);
        IntFunction<Reply> ask =
                i -> tenant.recommend("{'customerId': ?, 'attributes': {'young': ?}}", Ids.next(), i % 10 != 0);

        List<Reply> first = concurrently(8, 400, ask);
        report(IntStream.range(0, 400)
                .mapToObj(i -> outcome(
                        first.get(i),
                        first.get(i).text("/decisions/0/creativeId").equals(bold) == (i % 10 != 0))));

        assertThat(first.get(0).at("/decisions/0/creativeProbability").asDouble())
                .isCloseTo(0.5, within(0.01));
        Reply compared = tenant.get(results)
                .has("{'trials': 400, 'tooLittleData': false}")
                .hasAt("/creatives/0", "{'name': 'Bold', 'standing': 'best'}")
                .hasAt("/variants/1", "{'abTestVariant': 'B', 'standing': 'beaten'}");
        assertThat(compared.at("/creatives/0/rate/estimate").asDouble()).isCloseTo(0.9, within(0.08));
        await().until(() -> explain("{'customerId': 'x', 'attributes': {'young': true}}")
                        .at("/decisions/0/creativeProbability")
                        .asDouble()
                > 0.9);
        assertThat(concurrently(8, 60, i -> ask.apply(0)))
                .filteredOn(reply -> reply.text("/decisions/0/abTestVariant").equals("B"))
                .hasSizeGreaterThan(48);
    }
}
