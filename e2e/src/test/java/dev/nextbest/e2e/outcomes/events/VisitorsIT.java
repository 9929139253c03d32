package dev.nextbest.e2e.outcomes.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.Ids;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SecondLane
class VisitorsIT extends ShopTest {
    private final String visitor = "visitor-" + Ids.next();

    private Reply merge(String customer) {
        return tenant.post("/customers/" + customer + "/merge", "{'anonymousId': ?}", visitor);
    }

    private String showTo(String idField, String id) {
        String decision = tenant.recommend("{?: ?, 'channel': 'Website'}", idField, id)
                .has("{'count': 1}")
                .text("/recommendationId");
        tenant.create(
                "/respond",
                "{?: ?, 'recommendationId': ?, 'rank': 1, 'outcome': 'impression', 'idempotencyKey': ?}",
                idField,
                id,
                decision,
                decision);
        return decision;
    }

    /** Nothing waits before the merge, so the visitor's outcome and event are still on their way. */
    @Test
    void aMergeTakesWhatCameBeforeItAndNothingAfter() {
        tenant.put("/tenant-settings", "{'holdoutPercentage': 50}").expect(200);
        tenant.policy("frequency_cap", "offer", "{'maxFrequency': 1, 'periodDays': 7}");
        spendMetric();
        goal("{}");
        tenant.put("/visitors/" + visitor + "/consent", "{'channels': {'sms': false}}")
                .expect(200)
                .has("{'anonymousId': ?}", visitor);
        String decision = showTo("anonymousId", visitor);
        send(
                "{'eventType': 'purchase', 'anonymousId': ?, 'timestamp': ?, 'properties': {'amount': 5}}",
                visitor,
                hoursAgo(1));
        Reply merged = merge("c").expect(200);
        tenant.create(
                "/respond",
                "{'customerId': 'c', 'recommendationId': ?, 'rank': 1, 'outcome': 'click', 'idempotencyKey': 'click'}",
                decision);
        send("{'eventType': 'purchase', 'customerId': 'c', 'properties': {'amount': 40}}");
        send("{'eventType': 'purchase', 'anonymousId': ?, 'properties': {'amount': 300}}", visitor);
        merge("c").expect(200).has("{'mergedAt': ?}", merged.at("/mergedAt"));
        merge("other").refused(409, "another customer");

        report().hasAt("/total", "{'impressions': 1, 'clicks': 1, 'conversions': 1, 'revenue': 40}")
                .hasAt("/organic", "{'revenue': 305}");
        assertThat(tenant.offered("{'customerId': 'c', 'channel': 'Website'}")).isEmpty();
        showTo("anonymousId", visitor);
        showTo("customerId", visitor);
        tenant.awaitCaughtUp();
        profile("c").has("{'metrics': {'spend': 45}, 'optedOut': ['sms']}");
        tenant.get("/events?customerId=c").hasAt("/pagination", "{'total': 2}");
        Reply history = tenant.get("/interaction-history?customerId=c");
        assertThat(history.each("/data", "interactionType"))
                .containsExactlyInAnyOrder("recommendation", "impression", "click", "convert");
        assertThat(history.each("/data", "customerId")).containsOnly("c");
        assertThat(tenant.get("/interaction-history?type=impression").each("/data", "anonymousId"))
                .containsExactly("", visitor, "");
        assertThat(tenant.get("/interaction-history?anonymousId=" + visitor).each("/data", "interactionType"))
                .containsExactly("impression", "recommendation");
        assertThat(tenant.get("/customers/%20visitor%3A" + visitor + "/profile").status())
                .isEqualTo(404);
        assertThat(tenant.get("/attribution?customerId=c").each("/data/0/touchpoints", "interactionType"))
                .contains("impression");
        TwoOfferScenario.defaultModel(tenant).hasAt("/evidence", "{'successes': 1}");
        assertThat(Platform.sql(
                        "select value from decisioning.enrolment where tenant_id = ?::uuid and customer_id = ?",
                        tenant.id(),
                        Visitor.keyOf(visitor)))
                .containsExactly("340");
    }

    @Test
    void retentionForgetsAVisitorWhoHasNotComeBack() {
        String impression = "{?: ?, 'creativeId': ?, 'outcome': 'impression', 'timestamp': ?}";
        tenant.post(
                        "/respond/bulk",
                        "{'outcomes': ?}",
                        List.of(
                                json(impression, "anonymousId", "gone", banner, hoursAgo(200)),
                                json(impression, "customerId", "c", banner, hoursAgo(200)),
                                json(impression, "anonymousId", "back", banner, hoursAgo(200)),
                                json(impression, "anonymousId", "back", banner, now)))
                .has("{'failed': 0}");
        tenant.awaitCaughtUp();
        tenant.put("/tenant-settings", "{'retentionDays': 2}").expect(200);
        await().untilAsserted(() -> assertThat(Platform.sql(
                        "select customer_id from decisioning.ledger where tenant_id = ?::uuid", tenant.id()))
                .containsExactlyInAnyOrder("c", Visitor.keyOf("back")));
    }

    @Test
    void ofTwoMergesAtOnceOneWins() {
        assertThat(concurrently(8, 8, i -> merge("c" + i).status()))
                .containsOnlyOnce(200)
                .containsOnly(200, 409);
        tenant.post("/recommend", "{'customerId': 'c', 'anonymousId': 'v'}").refused(400, "not both");
        tenant.post("/recommend", "{}").refused(400, "customerId", "anonymousId");
    }

    @Test
    void exportAndErasureCoverEventsVisitorsAndMerges() {
        leaveTraces();
        tenant.awaitCaughtUp();
        assertThat(tenant.get("/visitors/" + visitor + "/export")
                        .expect(200)
                        .has("{'anonymousId': ?}", visitor)
                        .at("/events"))
                .hasSize(1);
        merge("c").expect(200);
        tenant.awaitCaughtUp();
        Reply export =
                tenant.get("/customers/c/export").expect(200).hasAt("/mergedVisitors/0", "{'anonymousId': ?}", visitor);
        assertThat(Stream.of(
                        "events",
                        "eventMetrics",
                        "decisions",
                        "interactions",
                        "experiments",
                        "deadLetters",
                        "optOuts",
                        "conversions"))
                .allSatisfy(kind -> assertThat(export.at("/" + kind)).as(kind).isNotEmpty());
        tenant.delete("/customers/c")
                .expect(200)
                .hasAt("/erased", "{'events': 1, 'mergedVisitors': 1, 'interactions': 3}");
        assertNoTraces();
        report().hasAt("/total", "{'conversions': 1}");
    }

    @Test
    void anErasureRightAfterAMergeLeavesNothingEither() {
        leaveTraces();
        merge("c").expect(200);
        tenant.delete("/customers/c").expect(200);
        assertNoTraces();
    }

    @Test
    void aVisitorCanBeErased() {
        leaveTraces();
        tenant.delete("/visitors/" + visitor).expect(200);
        assertNoTraces();
    }

    private void leaveTraces() {
        tenant.put("/tenant-settings", "{'holdoutPercentage': 50}").expect(200);
        spendMetric();
        goal("{}");
        tenant.put("/visitors/" + visitor + "/consent", "{'channels': {'sms': false}}")
                .expect(200);
        tenant.post("^/v1/batch", "{'batch': [{'type': 'track', 'anonymousId': ?}]}", visitor)
                .expect(200);
        showTo("anonymousId", visitor);
        send("{'eventType': 'purchase', 'anonymousId': ?, 'properties': {'amount': 5}}", visitor);
    }

    private void assertNoTraces() {
        tenant.assertChainAndSealsVerify();
        assertThat(
                        Platform.sql(
                                "select table_schema || '.' || table_name from information_schema.columns where column_name = 'tenant_id' and table_name not like 'interaction\\_%' and table_schema <> 'public'"))
                .filteredOn(table -> !Platform.sql(
                                "select 1 from " + table
                                        + " t where tenant_id = ?::uuid and strpos(t::text, ?) > 0 limit 1",
                                tenant.id(),
                                visitor)
                        .isEmpty())
                .isEmpty();
        tenant.get("/customers/c/export").refused(404);
        tenant.get("/visitors/" + visitor + "/export").refused(404, "visitor");
        tenant.get("/event-types").has("{'data': []}");
    }
}
