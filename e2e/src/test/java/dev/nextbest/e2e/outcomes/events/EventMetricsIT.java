package dev.nextbest.e2e.outcomes.events;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.decisioning.state.metric.MetricMaintenance;
import dev.nextbest.e2e.decisions.RunsIT;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import org.junit.jupiter.api.Test;

@SecondLane
class EventMetricsIT extends ShopTest {
    @Test
    void aNewMetricCoversThePastAndRulesSegmentsTemplatesAndPreviewsReadIt() {
        String schema = tenant.upload("", "customer_id,age\nbig,30\nsmall,40\n").text("/schemaId");
        buy("big", 400, hoursAgo(30 * 24 - 1));
        buy("big", 900, hoursAgo(30 * 24 + 1));
        buy("small", "19.90", hoursAgo(1));
        String metric = spendMetric();
        buy("big", 150.5, hoursAgo(5));
        tenant.awaitCaughtUp();
        tenant.get("/behavioral-metrics/" + metric)
                .has("{'backfill': {'complete': true, 'progress': 100}, 'warnings': []}");
        profile("big").has("{'metrics': {'spend': 550.5}}");

        String segment = tenant.post(
                        "/segments",
                        "{'name': 'Spenders', 'status': 'active', 'baseSchemaId': ?, 'filters': [{'field': 'metric.spend', 'operator': 'gt', 'value': 500}]}",
                        schema)
                .expect(201)
                .has("{'customerCount': 1, 'warnings': []}")
                .id();
        tenant.create(
                "/qualification-rules",
                "{'name': 'Only spenders', 'ruleType': 'segment_required', 'config': {'requiredSegments': ['Spenders']}}");
        tenant.put(
                        "/creatives",
                        "{'id': ?, 'templateEngine': 'liquid', 'content': {'body': 'You spent {{ metric.spend | round }}'}}",
                        banner)
                .expect(200);
        Reply decision = tenant.recommend("{'customerId': 'big', 'channel': 'Website'}")
                .hasAt("/decisions/0/content", "{'body': 'You spent 551'}");
        assertThat(tenant.offered("{'customerId': 'small'}")).isEmpty();
        tenant.get("/decisions/" + decision.text("/recommendationId"))
                .hasAt("/inputs", "{'eventMetrics': {'spend': 550.5}}");
        assertThat(tenant.post(
                                "/qualification-rules/reach-estimate",
                                "{'ruleType': 'attribute_condition', 'schema': ?, 'field': 'metric.spend', 'operator': 'gt', 'value': 500}",
                                schema)
                        .expect(200)
                        .at("/qualifying")
                        .asInt())
                .isEqualTo(1);
        RunsIT.ended(tenant, tenant.create("/runs", "{'segmentId': ?, 'channelIds': [?]}", segment, web))
                .has("{'contacted': 1}");
        tenant.delete("/behavioral-metrics?id=" + metric).refused(409, "segment");
    }

    @Test
    void aChangedOrRestoredMetricCountsAnewAndItsOldStateGoes() {
        String metric = spendMetric();
        buy("c", 10, hoursAgo(24 * 40));
        buy("c", 5, hoursAgo(50));
        tenant.put("/behavioral-metrics", "{'id': ?, 'windowDays': 90}", metric).expect(200);
        tenant.delete("/behavioral-metrics?id=" + metric).expect(200);
        buy("c", 2, hoursAgo(49));
        tenant.post("/restore?entityType=behavioralMetric&id=" + metric).expect(200);
        tenant.create(
                "/behavioral-metrics",
                "{'name': 'idle', 'eventType': 'purchase', 'aggregateFunction': 'days_since', 'filterConditions': [{'field': 'event.amount', 'operator': 'gte', 'value': 10}]}");
        tenant.awaitCaughtUp();
        tenant.put("/behavioral-metrics", "{'id': ?, 'description': 'Only the words change'}", metric)
                .hasAt("/backfill", "{'complete': true}");
        profile("c").has("{'metrics': {'spend': 17, 'idle': 40}}");

        MetricMaintenance maintenance = Platform.bean("decisioning", MetricMaintenance.class);
        maintenance.maintain(true).then(maintenance.maintain(true)).block();
        assertThat(Platform.sql(
                        "select count(*) from decisioning.metric_state where tenant_id = ?::uuid union all select count(*) from decisioning.metric_buckets where tenant_id = ?::uuid",
                        tenant.id(),
                        tenant.id()))
                .containsExactly("2", "2");
        profile("c").has("{'metrics': {'spend': 17, 'idle': 40}}");
    }

    @Test
    void savingWarnsOfWhatNoEventHas() {
        buy("c", 1, now);
        String metric = "{'name': ?, 'eventType': ?, 'aggregateFunction': 'sum', 'sourceField': ?}";
        assertThat(tenant.post("/behavioral-metrics", metric, "a", "Purchase", "amount")
                        .text("/warnings/0"))
                .contains("Did you mean \"purchase\"");
        assertThat(tenant.post("/behavioral-metrics", metric, "b", "purchase", "event.amout")
                        .text("/warnings/0"))
                .contains("Did you mean \"amount\"");
        assertThat(tenant.post("/goals", "{'name': 'g', 'eventType': 'purchase', 'valueProperty': 'total'}")
                        .text("/warnings/0"))
                .contains("total");
        tenant.post("/behavioral-metrics", metric, "c", "purchase", "customer.age")
                .refused(400, "sourceField", "event's properties");
        tenant.post("/behavioral-metrics", "{'name': 'd', 'aggregateFunction': 'days_since'}")
                .refused(400, "eventType");
    }
}
