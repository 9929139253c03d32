package dev.nextbest.e2e.analysis;

import static dev.nextbest.e2e.support.Api.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TestTenant;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ReplayIT extends PlatformTest {

    private static final String REPLAY = "/simulations/replay";
    private static final String ADULTS =
            "{'name': 'Over 40', 'ruleType': 'attribute_condition', 'config': {'field': 'age', 'operator': 'gt', 'value': 40}}";

    private final String channel = tenant.channel("Web", "{'impressionMode': 'implicit'}");
    private final String gold = tenant.offer("Gold", "{'priority': 90, 'businessValue': 10, 'revenueValue': 100}");
    private final String plain = tenant.offer("Plain", "{'priority': 1, 'businessValue': 12, 'revenueValue': 100}");

    /** Ages run from 1 to 100. */
    private void customers(int count) {
        tenant.upload(
                        "",
                        IntStream.range(0, count)
                                .mapToObj(i -> "c%d,%d,%s".formatted(i, 1 + i % 100, i % 100 < 50 ? "young" : "old"))
                                .collect(Collectors.joining("\n", "customer_id,age,cohort\n", "\n")))
                .expect(200);
    }

    private List<String> storedRows() {
        tenant.awaitCaughtUp();
        return Platform.sql(
                        "select table_schema || '.' || table_name from information_schema.columns where column_name = 'tenant_id' and table_schema in ('decisioning', 'interaction') order by 1")
                .stream()
                .filter(table -> !table.matches(".*(history_(seal|count)|usage.*|lesson|trainer|model_state)"))
                .map(table -> table + " "
                        + Platform.sql("select count(*) from " + table + " where tenant_id = ?::uuid", tenant.id()))
                .toList();
    }

    @Test
    void noChangeIsNoDifferenceAndNothingIsWritten() {
        customers(200);
        new TwoOfferScenario(tenant).importHistory(240);
        tenant.creative(gold, channel);
        concurrently(8, 40, i -> tenant.recommend("{'customerId': ?, 'limit': 2}", "c" + i));
        tenant.policy("cooldown", "offer", "{'cooldownHours': 1}");
        List<String> rows = storedRows();
        List<JsonNode> entries = tenant.auditWithoutSeals();

        for (String source : List.of("customers", "decisions")) {
            Reply report = tenant.post(REPLAY, "{'source': ?}", source)
                    .has(
                            "{'replayed': ?, 'changedDecisions': 0, 'examples': [], 'exact': true}",
                            source.equals("customers") ? 440 : 40)
                    .hasAt("/expectedValue", "{'change': {'estimate': 0.0, 'lower': 0.0, 'upper': 0.0}}");
            assertThat(report.each("/offerMix", "after")).isNotEmpty().isEqualTo(report.each("/offerMix", "before"));
        }
        tenant.post(REPLAY, "{'changes': {'rules': [?], 'offers': [{'id': ?, 'delete': true}]}}", json(ADULTS), gold)
                .expect(200);

        assertThat(storedRows()).isEqualTo(rows);
        assertThat(tenant.auditWithoutSeals()).isEqualTo(entries);
    }

    @Test
    void aRuleShowsInReachValueCausesAndFairness() {
        customers(200);

        Reply report = tenant.post(
                        REPLAY, "{'changes': {'rules': [?]}, 'limit': 1, 'fairnessAttribute': 'cohort'}", json(ADULTS))
                .has("{'changedDecisions': 80, 'changedPercent': 40.0}")
                .hasAt("/reach", "{'before': 200, 'after': 120}")
                .hasAt("/expectedValue", "{'valueField': 'revenueValue', 'before': 50.0, 'after': 30.0}")
                .hasAt("/offerMix/0", "{'offerName': 'Gold', 'before': 200, 'after': 120}")
                .hasAt("/leftWithNoOffer/causes/0", "{'stage': 'eligibility', 'ruleName': 'Over 40', 'count': 80}")
                .hasAt("/fairness", "{'ratioBefore': 1.0, 'ratioAfter': 0.2}");

        assertThat(report.at("/expectedValue/change/lower").asDouble()).isCloseTo(-23.4, within(0.05));
        assertThat(report.text("/examples/0/reason")).contains("must be more than 40");
        assertThat(report.text("/fairness/warnings/0")).contains("\"young\"", "0.20 times");
        assertThat(tenant.post(REPLAY, "{'fairnessAttribute': 'age'}")
                        .hasAt("/fairness", "{'warnings': []}")
                        .each("/fairness/groups", "group"))
                .containsExactly("1 to under 26", "26 to under 51", "51 to under 76", "76 or more");
    }

    private Reply replayScoredBy(String score, Object... values) {
        return tenant.post(
                REPLAY,
                "{'channel': 'Web', 'limit': 2, 'changes': {'flow': {'draftConfig': {'nodes': [{'id': 'i', 'type': 'inventory'}, {'id': 's', 'type': 'score', 'config': ?}]}}}}",
                json(score, values));
    }

    @Test
    void speaksInMoneyOfFlowsThatRankByIt() {
        customers(100);
        tenant.creative(gold, channel);
        tenant.put("/channels", "{'id': ?, 'costPerContact': 2}", channel).expect(200);
        tenant.create(
                "/algorithm-models",
                "{'key': 'even', 'name': 'Even', 'modelType': 'scorecard', 'config': {'rules': []}}");
        String byValue = "{'method': 'expected_value', 'modelKey': 'even'}";

        replayScoredBy(byValue)
                .has("{'changedDecisions': 0}")
                .hasAt("/expectedValue", "{'valueField': 'valuation', 'before': 48.0, 'after': 48.0}");

        tenant.put("/channels", "{'id': ?, 'costPerContact': 500}", channel).expect(200);
        Reply dear = replayScoredBy(byValue)
                .hasAt("/expectedValue", "{'before': -450.0, 'after': 0.0}")
                .hasAt("/leftWithNoOffer/causes/0", "{'stage': 'rank', 'count': 100}");
        assertThat(dear.text("/examples/0/reason")).contains("No offer is worth more than 0");

        String goal = tenant.create("/goals", "{'name': 'Bought', 'eventType': 'purchase'}");
        Reply uplift = replayScoredBy("{'method': 'uplift', 'goalId': ?, 'controlPercent': 50}", goal);
        assertThat(uplift.each("/leftWithNoOffer/causes", "example"))
                .hasSize(2)
                .anyMatch(reason -> reason.contains("control group"))
                .anyMatch(reason -> reason.contains("worth more than 0"));
        assertThat(uplift.at("/warnings").toString()).contains("cannot be compared");
    }

    @Test
    void takesNewOffersWeightsAndADraftFlow() {
        customers(50);
        tenant.creative(gold, channel);
        String flow = tenant.create(
                "/decision-flows",
                "{'key': 'few', 'name': 'Few', 'isDefault': false, 'draftConfig': {'nodes': [{'id': 'i', 'type': 'inventory', 'config': {'offerIds': [?]}}]}}",
                plain);

        tenant.post(REPLAY, """
                {'channel': 'Web', 'limit': 1, 'changes': {'offers': [{'name': 'New', 'status': 'active', 'priority': 100, 'businessValue': 100, 'revenueValue': 100}],
                 'creatives': [{'name': 'Banner', 'status': 'active', 'offerId': 'New', 'channelId': ?}]}}""", channel)
                .has("{'changedDecisions': 50}")
                .hasAt("/examples/0/after/0", "{'name': 'New'}");
        tenant.post(
                        REPLAY,
                        "{'limit': 1, 'changes': {'weights': {'propensityWeight': 0, 'relevanceWeight': 0, 'impactWeight': 1, 'emphasisWeight': 0}}}")
                .has("{'changedDecisions': 50}")
                .hasAt(
                        "/examples/0",
                        "{'after': [{'id': ?, 'name': 'Plain'}], 'reason': ?}",
                        plain,
                        "\"Plain\" now takes rank 1, with a score of 0.4133.");
        assertThat(tenant.post(
                                REPLAY,
                                "{'channel': 'Web', 'changes': {'offers': [{'name': 'New', 'status': 'active'}]}}")
                        .text("/warnings/0"))
                .contains("no usable creative");
        assertThat(tenant.post(REPLAY, "{'changes': {'flow': {'id': ?}}}", flow)
                        .hasAt("/offerMix/0", "{'offerName': 'Gold', 'after': 0}")
                        .text("/examples/0/reason"))
                .contains("inventory");

        tenant.post(REPLAY, "{'changes': {'weights': {'impactWeight': 1}}}")
                .refused(400, "changes.weights", "add up to 1");
        tenant.post(REPLAY, "{'changes': {'rules': [{'name': 'x'}]}}").refused(400, "changes.rules[0]", "ruleType");
        tenant.post(REPLAY, "{'changes': {'offers': [{'id': 'x'}]}}").refused(404, "changes.offers[0]");
        tenant.post(REPLAY, "{'channel': 'Nowhere', 'async': true}").refused(400, "channel");
        tenant.post(REPLAY, "{'source': 'decisions', 'limit': 1}").refused(400, "limit");
    }

    @Test
    void aLoggedDecisionMeetsANewCapWithTheHistoryThatItHad() {
        tenant.creative(gold, channel);
        for (int i = 0; i < 5; i++) {
            Instant decided = Instant.parse(
                    tenant.recommend("{'customerId': 'c', 'channel': 'Web'}").text("/meta/decidedAt"));
            await().pollInterval(Duration.ofMillis(1)).until(() -> Instant.now().isAfter(decided.plusMillis(1)));
        }

        tenant.post(
                        REPLAY,
                        "{'source': 'decisions', 'changes': {'policies': [{'name': 'Three', 'ruleType': 'frequency_cap', 'config': {'maxTotal': 3}}]}}")
                .hasAt("/reach", "{'before': 5, 'after': 3}")
                .hasAt("/leftWithNoOffer/causes/0", "{'ruleName': 'Three', 'count': 2}");
        tenant.post(REPLAY, "{'source': 'decisions', 'to': '2020-01-01T00:00:00Z'}")
                .has("{'replayed': 0, 'warnings': ['There are no decisions to replay.']}");
    }

    @Test
    void aLongRunIsAJobWithProgressAndCanBeCancelled() throws SQLException {
        customers(12_000);
        String body = "{'sampleSize': 20000, 'changes': {'rules': [?]}}";

        String job = "/simulations/jobs/"
                + tenant.post(REPLAY, body, json(ADULTS))
                        .expect(202)
                        .has("{'status': 'running', 'total': 12000}")
                        .id();
        await().untilAsserted(() -> tenant.get(job).has("{'status': 'completed', 'done': 12000}"));
        tenant.post(job + "/cancel").has("{'status': 'completed'}").hasAt("/result", "{'changedDecisions': 4800}");

        String cancelled;
        try (Connection holder = Platform.connect();
                Statement statement = holder.createStatement()) {
            // Holds the job up in its first page, where it reads the opt-outs.
            holder.setAutoCommit(false);
            statement.execute("lock decisioning.opt_out");
            cancelled = "/simulations/jobs/"
                    + tenant.post(REPLAY, body, json(ADULTS)).expect(202).id();
            tenant.post(cancelled + "/cancel").has("{'status': 'cancelled'}");
        }
        tenant.post(REPLAY, "{}").expect(200);
        tenant.get(cancelled).has("{'status': 'cancelled', 'done': 0, 'result': null}");

        assertThat(tenant.get("/simulations/jobs").each("/data", "status")).containsExactly("cancelled", "completed");

        // As a replica leaves it that died in the middle.
        Platform.sql(
                "update decisioning.job set status = 'RUNNING', finished_at = null, leased_until = now() where status = 'CANCELLED' and tenant_id = ?::uuid",
                tenant.id());
        await().untilAsserted(() ->
                tenant.get(cancelled).has("{'status': 'completed'}").hasAt("/result", "{'changedDecisions': 4800}"));
        TestTenant.create().get(job).refused(404);
    }

    @Test
    void aReplayThatAlwaysFailsAfterSomeProgressIsGivenUp() {
        customers(300);
        // The seventh attempt has failed already, and no report can be stored.
        Platform.sql("""
                create or replace function decisioning.refuse_report() returns trigger language plpgsql as $$ begin
                    if tg_op = 'INSERT' then new.attempts = 7; elsif new.state::text <> '{}' then raise 'no report'; end if;
                    return new;
                end $$;
                create or replace trigger refuse_report before insert or update on decisioning.job
                for each row when (new.tenant_id = '%s') execute function decisioning.refuse_report()""".formatted(tenant.id()));

        String job = "/simulations/jobs/"
                + tenant.post(REPLAY, "{'async': true}").expect(202).id();

        await().untilAsserted(() -> tenant.get(job).has("{'status': 'failed', 'done': 300, 'result': null}"));
    }
}
