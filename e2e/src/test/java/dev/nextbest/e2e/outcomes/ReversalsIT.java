package dev.nextbest.e2e.outcomes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A negative value takes revenue back, in every place that counts conversions or money. */
@SecondLane
class ReversalsIT extends PlatformTest {
    private void respond(Reply decision, String outcome, Integer value) {
        tenant.create(
                "/respond",
                "{'customerId': 'c', 'recommendationId': ?, 'rank': 1, 'outcome': ?, 'conversionValue': ?, 'idempotencyKey': ?}",
                decision.at("/recommendationId"),
                outcome,
                value,
                Ids.next());
    }

    private void assertSummed(String summary) {
        tenant.awaitCaughtUp();
        assertThat(tenant.get("/summary-definitions/" + summary + "/data")
                        .at("/data")
                        .valueStream()
                        .map(row -> row.at("/dimensions/outcome_key").asString() + " " + row.path("count") + " "
                                + row.path("sum_value")))
                .containsExactly("accept 0 -40", "convert 1 40");
    }

    @Test
    void aPurchaseAndItsRefundAreOneConversionAndNoRevenue() {
        tenant.offer("Card", "{'budget': {'costPerConversionCents': 100, 'lifetimeCapCents': 200}}");
        String experiment =
                tenant.create("/experiments", "{'key': 'k', 'name': 'E', 'status': 'active', 'goal': 'conversion'}");
        String summary = tenant.create(
                "/summary-definitions",
                "{'name': 'S', 'dimensions': ['outcome_key'], 'aggregates': ['count', 'sum_value']}");
        Map.of("spend", "sum", "purchases", "count", "basket", "avg")
                .forEach((name, function) -> tenant.create(
                        "/behavioral-metrics",
                        "{'name': ?, 'aggregateFunction': ?, 'sourceField': 'revenue'}",
                        name,
                        function));
        Reply decision = tenant.recommend("{'customerId': 'c'}");

        respond(decision, "convert", 100);
        respond(decision, "convert", -60);
        respond(decision, "accept", -40);

        tenant.awaitCaughtUp();
        tenant.get("/reports").hasAt("/total", "{'conversions': 1, 'revenue': 0}");
        tenant.get("/experiments/" + experiment + "/results")
                .hasAt("/arms/0", "{'responders': 1, 'successes': 1, 'conversions': 1, 'value': 0}");
        tenant.get("/attribution").has("{'total': 1}").hasAt("/data/0", "{'totalValue': 0}");
        tenant.get("/customers/c/profile").hasAt("/metrics", "{'spend': 0, 'purchases': 1, 'basket': 100}");
        assertThat(tenant.offered("{'customerId': 'other'}"))
                .as("the budget was charged once")
                .containsExactly("Card");
        assertSummed(summary);

        tenant.put("/tenant-settings", "{'timezone': 'Etc/GMT+1'}").expect(200);
        assertSummed(summary);
    }

    @Test
    void aRefundAloneIsNoSuccessAndCountsUnderATypeOfItsOwn() {
        tenant.offer("Card");
        tenant.create("/outcome-types", "{'key': 'refund', 'name': 'Refund', 'classification': 'neutral'}");
        String experiment = tenant.create(
                "/experiments",
                "{'key': 'k', 'name': 'E', 'status': 'active', 'goal': 'outcome', 'goalOutcome': 'refund', 'direction': 'decrease'}");
        Reply decision = tenant.recommend("{'customerId': 'c'}");

        respond(decision, "convert", -10);
        respond(decision, "refund", -5);

        tenant.awaitCaughtUp();
        tenant.get("/reports").hasAt("/total", "{'conversions': 0, 'revenue': -15}");
        tenant.get("/experiments/" + experiment + "/results")
                .has("{'fewerIsBetter': true}")
                .hasAt("/arms/0", "{'responders': 1, 'successes': 0, 'value': -15}");
        tenant.get("/attribution").has("{'total': 0}");
        TwoOfferScenario.defaultModel(tenant).hasAt("/evidence", "{'successes': 0, 'failures': 0, 'pending': 0}");
        tenant.put("/experiments", "{'id': ?, 'goalOutcome': 'dismiss'}", experiment)
                .has("{'run': 2}");
    }
}
