package dev.nextbest.e2e.analysis;

import static dev.nextbest.e2e.support.Api.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TestTenant;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The tools on customers, rules and offers, asked about a healthy tenant and again once a problem is planted. */
@SecondLane
class IntelligenceIT extends IntelligenceTest {

    private String ageRule(String name, String operator, int age) {
        return tenant.create(
                "/qualification-rules",
                "{'name': ?, 'ruleType': 'attribute_condition', 'config': {'field': 'customer.age', 'operator': ?, 'value': ?}}",
                name,
                operator,
                age);
    }

    /** For the customers from one number up to another. */
    private void report(String creative, String outcome, int from, int to, int daysAgo) {
        scenario.report(IntStream.range(from, to)
                .mapToObj(i -> json(
                        "{'customerId': ?, 'creativeId': ?, 'outcome': ?, 'timestamp': ?, 'idempotencyKey': ?}",
                        "c" + i,
                        creative,
                        outcome,
                        Instant.now().minus(Duration.ofDays(daysAgo)),
                        Ids.next()))
                .toList());
    }

    @Test
    void everyToolAnswersAViewerAndRefusesWhatIsWrong() {
        Api viewer = tenant.as("viewer");
        JsonNode values = json("""
                {'customerId': 'c1', 'offerIds': [?, ?], 'ruleId': ?, 'proposedChange': {'field': 'value', 'newValue': 1}, 'channel': 'Mail', 'currentCap': 1, 'newCap': 2,
                 'period': 'day', 'modelId': 'default'}""", scenario.bike, scenario.cruise, ageRule("Adults", "gte", 18));
        String known =
                viewer.post("/ai/intelligence", "{'tool': 'x', 'params': {}}").text("/error/message");
        List<JsonNode> tools = viewer.get("/ai/tools")
                .at("/tools")
                .valueStream()
                .filter(tool -> known.contains(" " + tool.path("name").asString()))
                .toList();

        assertThat(tools).hasSize(16);
        for (JsonNode tool : tools) {
            ObjectNode params = values.deepCopy()
                    .asObject()
                    .retain(tool.path("required")
                            .valueStream()
                            .map(JsonNode::asString)
                            .toList());
            viewer.post(
                            "/ai/intelligence",
                            "{'tool': ?, 'params': ?}",
                            tool.path("name"),
                            params.put("tenantId", "ignored"))
                    .expect(200);
            for (String id : List.of("ruleId", "modelId", "offerIds", "channel")) {
                if (params.has(id)) {
                    TestTenant.create()
                            .post(
                                    "/ai/intelligence",
                                    "{'tool': ?, 'params': ?}",
                                    tool.path("name"),
                                    params.deepCopy().set(id, id.equals("modelId") ? json("'x'") : params.get(id)))
                            .refused(404);
                }
            }
        }
        ask("explainDecisions", "{}").refused(400, "Did you mean \"explainDecision\"");
        ask("explainDecision", "{}").refused(400, "params.customerId");
        ask("explainDecision", "{'customerId': 'c1', 'decisionFlowKey': 'x'}").refused(404, "flow");
        ask("compareOfferEligibility", "{'customerId': 'c1', 'offerIds': ['a']}")
                .refused(400, "2 to 5");
    }

    @Test
    void explainsOneCustomer() {
        ask("explainDecision", "{'customerId': 'c0'}")
                .has("{'summary': 'The customer qualifies for 2 of 2 offers.', 'lastDecision': null}");
        ask("listCustomerSuppressions", "{'customerId': 'c0'}").has("{'suppressions': []}");
        ask("traceCustomerJourney", "{'customerId': 'c0'}").has("{'timeline': [], 'experiments': []}");

        tenant.put("/tenant-settings", "{'holdoutPercentage': 100}").expect(200);
        String decision = tenant.recommend("{'customerId': 'c0', 'limit': 1}").text("/recommendationId");
        report(bike, "dismiss", 0, 1, 0);
        String policy = tenant.policy("outcome_based", "offer", "{'afterOutcome': 'dismiss', 'suppressForDays': 5}");
        tenant.put(
                        "/offers",
                        "{'id': ?, 'eligibility': {'field': 'age', 'operator': 'gte', 'value': 60}}",
                        scenario.cruise)
                .expect(200);

        assertThat(ask("explainDecision", "{'customerId': 'c0', 'offerId': ?}", scenario.cruise)
                        .hasAt("/lastDecision", "{'recommendationId': ?}", decision)
                        .hasAt("/funnel/6", "{'stage': 'eligibility', 'entered': 2, 'dropped': ['Cruise']}")
                        .text("/summary"))
                .contains("is blocked", "age is 20, but must be at least 60");
        ask("compareOfferEligibility", "{'customerId': 'c0', 'offerIds': [?, ?]}", scenario.cruise, scenario.bike)
                .hasAt("/offers/0", "{'offerName': 'Cruise', 'eligible': false}")
                .hasAt("/offers/1/blockedPolicies/0", "{'ruleId': ?}", policy);
        ask("listCustomerSuppressions", "{'customerId': 'c0'}")
                .hasAt("/suppressions/0", "{'offerName': 'Bike', 'ruleId': ?}", policy);
        Reply journey = ask("traceCustomerJourney", "{'customerId': 'c0', 'limit': 1}")
                .has("{'totalInteractions': 2}")
                .hasAt("/experiments/0", "{'arm': '__holdout__'}");
        assertThat(journey.each("/timeline", "type")).containsExactly("dismiss");
    }

    @Test
    void findsABottleneckAndPreviewsItsRepair() {
        String rule = ageRule("Seniors", "gte", 26);
        assertThat(found("analyzeQualificationFunnel", "{}")).isEmpty();

        tenant.put(
                        "/qualification-rules",
                        "{'id': ?, 'config': {'field': 'customer.age', 'operator': 'gte', 'value': 74}}",
                        rule)
                .expect(200);

        assertThat(found("analyzeQualificationFunnel", "{}"))
                .containsExactly("bottleneck_rule", "customers_without_offer");
        ask("analyzeQualificationFunnel", "{}")
                .has("{'customersAnalyzed': 120, 'customersWithOffer': 12}")
                .hasAt("/bottlenecks/0", "{'ruleId': ?, 'dropped': 216, 'dropPercent': 90.0}", rule);
        for (String field : List.of("value", "config.value", "age", "customer.age")) {
            ask(
                            "simulateRuleChange",
                            "{'ruleId': ?, 'proposedChange': {'field': ?, 'oldValue': 74, 'newValue': 50}}",
                            rule,
                            field)
                    .has(
                            "{'before': {'reach': 12, 'reachPercent': 10.0, 'customersWithOffer': 12}, 'reachChange': 48, 'lost': 0, 'warnings': []}");
        }
        ask("simulateRuleChange", "{'ruleId': ?, 'proposedChange': {'field': 'operator', 'newValue': 'lt'}}", rule)
                .has("{'gained': 108, 'lost': 12}");
        ask("simulateRuleChange", "{'ruleId': ?, 'proposedChange': {'field': 'status', 'newValue': 'paused'}}", rule)
                .hasAt("/after", "{'reach': 120}");
        ask("simulateRuleChange", "{'ruleId': ?, 'proposedChange': {'field': 'height', 'newValue': 1}}", rule)
                .refused(400, "height");
    }

    @Test
    void findsConflicts() {
        ageRule("Adults", "gte", 18);
        ageRule("Not too old", "lte", 18);
        tenant.policy("frequency_cap", "global", "{'maxPerDay': 3}");
        tenant.policy("frequency_cap", "global", "{'maxPerWeek': 10}");
        assertThat(found("analyzePolicyConflicts", "{}")).isEmpty();

        tenant.offer(
                "Pocket money",
                "{'eligibility': {'field': 'age', 'operator': 'lt', 'value': 18}, 'schedule': {'endAt': '2020-01-01'}}");
        tenant.policy("frequency_cap", "global", "{'maxPerDay': 5}");
        String segment = tenant.create("/segments", "{'name': 'All', 'baseSchemaId': ?}", schema);
        tenant.create(
                "/qualification-rules",
                "{'name': 'In', 'ruleType': 'segment_required', 'scope': 'offer', 'scopeId': ?, 'config': {'requiredSegments': ['All']}}",
                scenario.bike);
        tenant.policy("segment_exclusion", "global", "{'excludeSegments': [?]}", segment);
        String gone = tenant.offer("Gone");
        tenant.create(
                "/contact-policies",
                "{'name': 'Dead', 'ruleType': 'frequency_cap', 'scopeId': ?, 'config': {'maxTotal': 0}}",
                gone);
        tenant.delete("/offers?id=" + gone).expect(200);
        tenant.offer("Bare");
        String model = tenant.create("/algorithm-models", "{'key': 'm', 'name': 'M', 'modelType': 'bayesian'}");
        tenant.create(
                "/experiments",
                "{'key': 'e', 'name': 'E', 'status': 'active', 'challengers': [{'modelId': ?, 'trafficPct': 50}]}",
                model);
        tenant.put("/algorithm-models", "{'id': ?, 'status': 'paused'}", model).expect(200);

        assertThat(found("analyzePolicyConflicts", "{}"))
                .containsExactlyInAnyOrder(
                        "contradiction",
                        "contradiction",
                        "zero_cap",
                        "experiment_without_model",
                        "overlap",
                        "dead_rule",
                        "expired_offer",
                        "gap");
        assertThat(ask("analyzePolicyConflicts", "{}").each("/conflicts", "description"))
                .contains("customer.age must be at least 18, and be less than 18.");
        assertThat(found("runHealthCheck", "{}")).contains("contradiction", "model_stopped");
    }

    @Test
    void findsAFlowThatRanksByMoneyAmongOffersWithoutAValue() {
        String flow = tenant.create(
                "/decision-flows",
                "{'key': 'money', 'name': 'Money', 'draftConfig': {'nodes': [{'id': 'i', 'type': 'inventory'}, {'id': 's', 'type': 'score', 'config': {'method': 'expected_value', 'learnValue': false}}]}}");
        tenant.post("/decision-flows/publish", "{'id': ?}", flow).expect(200);

        ask("runHealthCheck", "{}").hasAt("/insights/0", "{'type': 'offer_without_value', 'severity': 'critical'}");
        assertThat(ask("analyzeQualificationFunnel", "{'decisionFlowKey': 'money'}")
                        .has("{'customersWithOffer': 0}")
                        .text("/insights/0/description"))
                .contains("worth more than 0");

        tenant.put("/offers", "{'id': ?, 'revenueValue': 10}", scenario.bike).expect(200);
        ask("runHealthCheck", "{'refresh': true}")
                .hasAt("/insights/0", "{'type': 'offer_without_value', 'severity': 'warning'}")
                .hasAt("/insights/0/entities/1", "{'id': ?}", scenario.cruise);

        tenant.put("/offers", "{'id': ?, 'margin': 10}", scenario.cruise).expect(200);
        assertThat(found("runHealthCheck", "{'refresh': true}")).doesNotContain("offer_without_value");
    }

    @Test
    void findsAnOfferThatSeveralRulesCloseBetweenThem() {
        String window =
                "{'name': ?, 'ruleType': 'time_window', 'scopeId': ?, 'config': {'startHour': ?, 'endHour': ?}}";
        tenant.create("/contact-policies", window, "Morning", scenario.cruise, 8, 12);
        tenant.put(
                        "/offers",
                        "{'id': ?, 'eligibility': {'field': 'age', 'operator': 'lt', 'value': 50}}",
                        scenario.bike)
                .expect(200);
        tenant.offer("On request", "{'eligibility': {'field': 'context.page', 'operator': 'eq', 'value': 'home'}}");
        assertThat(found("analyzeQualificationFunnel", "{}")).isEmpty();

        tenant.create("/contact-policies", window, "Afternoon", scenario.cruise, 14, 18);
        tenant.create(
                "/qualification-rules",
                "{'name': 'Old', 'ruleType': 'attribute_condition', 'scope': 'channel', 'scopeId': ?, 'config': {'field': 'age', 'operator': 'gte', 'value': 50}}",
                mail);
        tenant.policy("frequency_cap", "global", "{'maxPerWeek': 3}");
        tenant.policy("frequency_cap", "channel", "{'maxPerWeek': 20}");

        assertThat(found("analyzeQualificationFunnel", "{}")).contains("unreachable_offer");
        assertThat(found("analyzePolicyConflicts", "{}")).containsExactlyInAnyOrder("contradiction", "overlap", "gap");
    }

    @Test
    void findsSuppressionAndPreviewsAnotherCap() {
        report(bike, "impression", 0, 60, 0);
        report(cruise, "impression", 0, 30, 0);
        report(cruise, "dismiss", 0, 24, 0);
        tenant.recommend("{'customerId': 'c0'}");
        tenant.recommend("{'customerId': 'c99'}");
        String policy = tenant.policy("frequency_cap", "channel", "{'maxFrequency': 5, 'periodDays': 1}");
        ask("analyzeContactPolicySuppression", "{}").has("{'analyzed': 60, 'suppressed': 0, 'insights': []}");

        tenant.put("/contact-policies", "{'id': ?, 'config': {'maxFrequency': 2, 'periodDays': 1}}", policy)
                .expect(200);

        ask("analyzeContactPolicySuppression", "{'channel': 'Mail', 'period': 'day'}")
                .has("{'affected': 30, 'suppressionPercent': 50.0}")
                .hasAt("/byRuleType/0", "{'key': 'frequency_cap', 'suppressed': 60}")
                .hasAt("/byChannel/0", "{'name': 'Mail'}")
                .hasAt("/inPeriod", "{'analyzed': 2, 'affected': 1}")
                .hasAt("/insights/0", "{'type': 'high_suppression'}");
        String change = "{'channel': 'Mail', 'currentCap': 2, 'newCap': ?, 'period': 'month'}";
        ask("simulateFrequencyCapChange", change, 3)
                .has("{'customersUnlocked': 30, 'customersSuppressed': 0, 'fatigueRisk': 'high'}");
        ask("simulateFrequencyCapChange", change, 1)
                .has("{'customersUnlocked': 0, 'customersSuppressed': 30, 'fatigueRisk': 'low'}");
    }

    @Test
    void findsOffersThatFailAndPoliciesThatBlockTheBest() {
        for (String creative : List.of(bike, cruise)) {
            report(creative, "impression", 0, 120, 10);
            // A day later, so that the model does not take today's unanswered impressions for failures yet.
            report(creative, "convert", 0, creative.equals(bike) ? 34 : 30, 9);
        }
        tenant.policy("frequency_cap", "global", "{'maxPerDay': 50}");
        String push = tenant.channel("Push", "{}");
        tenant.creative(scenario.bike, push);
        tenant.create(
                "/contact-policies",
                "{'name': 'Quiet', 'ruleType': 'segment_exclusion', 'scope': 'channel', 'scopeId': ?, 'config': {'excludeSegments': [?]}}",
                push,
                tenant.create("/segments", "{'name': 'All', 'baseSchemaId': ?}", schema));
        assertThat(found("analyzeOfferPerformance", "{'period': 'month'}")).isEmpty();
        assertThat(found("analyzeCrossModule", "{}")).isEmpty();
        Reply healthy = ask("runHealthCheck", "{}").has("{'status': 'healthy', 'insights': []}");

        report(cruise, "impression", 0, 120, 0);
        report(tenant.creative(tenant.offer("Dud"), mail), "impression", 0, 120, 0);
        String policy = tenant.create(
                "/contact-policies",
                "{'name': 'Once', 'ruleType': 'cooldown', 'scopeId': ?, 'config': {'cooldownHours': 720}}",
                scenario.bike);
        tenant.put("/offers", "{'id': ?, 'budget': {'maxTotal': 100}}", scenario.cruise)
                .expect(200);

        assertThat(found("analyzeOfferPerformance", "{}")).contains("declining_offer", "zero_cvr_high_spend");
        ask("analyzeOfferPerformance", "{'period': 'month', 'limit': 1}")
                .hasAt("/total", "{'impressions': 480}")
                .hasAt("/offers/0", "{'offerName': 'Bike', 'conversions': 34}");
        Reply crossed = ask("analyzeCrossModule", "{}")
                .has("{'tenantId': ?, 'summary': {'total': 2, 'critical': 0, 'warning': 2}}", tenant.id())
                .hasAt(
                        "/insights/0",
                        "{'type': 'policy_blocks_top_offer', 'entities': [{'type': 'offer', 'id': ?, 'name': 'Bike'}, {'type': 'contactPolicy', 'id': ?, 'name': 'Once'}]}",
                        scenario.bike,
                        policy);
        assertThat(crossed.text("/insights/1/title")).contains("Dud");
        assertThat(ask("runHealthCheck", "{}").body()).isEqualTo(healthy.body());
        assertThat(found("runHealthCheck", "{'refresh': true}"))
                .containsExactlyInAnyOrder(
                        "budget_exhausted", "policy_blocks_top_offer", "zero_cvr_high_spend", "declining_offer");
    }
}
