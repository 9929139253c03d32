package dev.nextbest.e2e.outcomes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Metrics, attribution, reports and exports. */
@SecondLane
class ReportsIT extends PlatformTest {
    private final String mail = tenant.channel("Mail", "{}");
    private final String card = tenant.offer("=Card");
    private final String loan = tenant.offer("Loan");
    private final String cardMail = tenant.creative(card, mail);
    private final String loanMail = tenant.creative(loan, mail);

    private static Instant daysAgo(int days) {
        return Instant.now().minus(Duration.ofDays(days));
    }

    private String convert(String creative, String value, int daysAgo) {
        String id = tenant.create(
                "/respond",
                "{'customerId': 'c', 'creativeId': ?, 'outcome': 'convert', 'conversionValue': ?, 'timestamp': ?, 'idempotencyKey': ?}",
                creative,
                new BigDecimal(value),
                daysAgo(daysAgo),
                Ids.next());
        tenant.awaitCaughtUp();
        return id;
    }

    private String metric(String name, String fields) {
        return tenant.create("/behavioral-metrics", "{'name': ?, " + fields + "}", name);
    }

    @Test
    void metricsCoverWhatHappenedBeforeThemWithinTheirWindows() {
        tenant.report("c", cardMail, "impression", daysAgo(1), daysAgo(2), daysAgo(3), daysAgo(4), daysAgo(50));
        tenant.report("c", cardMail, "click", daysAgo(1));
        convert(cardMail, "10.10", 1);
        convert(loanMail, "0.20", 2);
        convert(loanMail, "500", 40);

        Stream.of("count", "sum", "avg", "min", "max")
                .forEach(function -> metric(
                        function,
                        "'aggregateFunction': '" + function + "', 'sourceField': 'convert', 'windowDays': 30"));
        metric("rate", "'aggregateFunction': 'ratio', 'sourceField': 'click', 'windowDays': 30");
        metric("ever", "'aggregateFunction': 'max', 'sourceField': 'totalValue'");
        metric("seen", "'aggregateFunction': 'sum', 'sourceField': 'impressions'");
        metric(
                "loans",
                "'aggregateFunction': 'count', 'sourceField': 'positive', 'filterConditions': [{'field': 'offerId', 'operator': 'eq', 'value': '"
                        + loan + "'}]");
        metric("none", "'aggregateFunction': 'avg', 'sourceField': 'dismiss'");

        tenant.get("/customers/c/profile")
                .has(
                        "{'metrics': {'count': 2, 'sum': 10.3, 'avg': 5.15, 'min': 0.2, 'max': 10.1, 'rate': 0.25, 'ever': 500, 'seen': 5, 'loans': 2, 'none': null}}");
    }

    @Test
    void rulesAndPoliciesReadAMetricForTheOfferBeingJudged() {
        String id = metric(
                "Recent dismissals",
                "'aggregateFunction': 'count', 'sourceField': 'negative', 'windowDays': 7, 'groupByDimensions': ['offerId']");
        tenant.create(
                "/qualification-rules",
                "{'name': 'r', 'ruleType': 'attribute_condition', 'config': {'field': 'metric.recent_dismissals', 'operator': 'lt', 'value': 2}}");
        tenant.report("c", cardMail, "dismiss", daysAgo(1), daysAgo(2));
        tenant.report("c", loanMail, "dismiss", daysAgo(1), daysAgo(9));
        assertThat(tenant.offered("{'customerId': 'c'}")).containsExactly("Loan");

        tenant.policy("metric_condition", "global", "{'metricId': ?, 'operator': 'gte', 'threshold': 1}", id);

        assertThat(tenant.offered("{'customerId': 'c'}")).isEmpty();
        assertThat(tenant.offered("{'customerId': 'other'}")).hasSize(2);
        tenant.delete("/behavioral-metrics?id=" + id).refused(409, "reads it");
        tenant.post("/behavioral-metrics", "{'name': 'x', 'aggregateFunction': 'avg', 'sourceField': 'impressions'}")
                .refused(400, "totalValue");
    }

    @Test
    void aPositiveOutcomeIsAttributedAndALateTouchGetsItsShare() {
        tenant.report("c", cardMail, "impression", daysAgo(45), daysAgo(9), daysAgo(0));
        tenant.report("c", loanMail, "impression", daysAgo(3));
        String conversion = convert(loanMail, "100.00", 1);
        assertThat(tenant.get("/attribution?customerId=c")
                        .hasAt("/data/0", "{'conversionId': ?, 'model': 'linear'}", conversion)
                        .each("/data/0/touchpoints", "value"))
                .containsExactly("50.00", "50.00");

        tenant.report("c", cardMail, "impression", daysAgo(5));

        assertThat(tenant.get("/attribution").each("/data/0/touchpoints", "value"))
                .containsExactly("33.34", "33.33", "33.33");
        assertThat(tenant.get("/attribution?model=position_based").each("/data/0/touchpoints", "value"))
                .containsExactly("40.00", "20.00", "40.00");
        tenant.post("/attribution", "{'customerId': 'c', 'conversionId': ?, 'model': 'last_touch'}", conversion)
                .expect(201)
                .has("{'totalValue': 100.00}")
                .hasAt("/touchpoints/2", "{'offerId': ?, 'channelId': ?, 'credit': 1.0, 'value': 100.00}", loan, mail);
        tenant.get("/attribution?model=last_touch").has("{'total': 1}");
        tenant.post("/attribution", "{'customerId': 'c', 'conversionId': 'order-1'}")
                .expect(201)
                .has("{'totalValue': 1}");
        tenant.post("/attribution", "{'customerId': 'nobody', 'conversionId': 'order-1'}")
                .refused(404);
    }

    @Test
    void reportsByOfferCreativeChannelAndDay() {
        String web = tenant.channel("Web", "{'impressionMode': 'implicit'}");
        tenant.creative(card, web);
        tenant.recommend("{'customerId': 'c', 'channel': 'Web'}");
        tenant.report("c", cardMail, "impression", daysAgo(2), daysAgo(2), daysAgo(2), daysAgo(31));
        tenant.report("c", cardMail, "click", daysAgo(2));
        convert(cardMail, "0.10", 2);
        convert(loanMail, "0.20", 2);

        Reply byOffer = tenant.get("/reports")
                .hasAt("/total", "{'impressions': 4, 'clicks': 1, 'conversions': 2, 'revenue': 0.30}")
                .hasAt("/data/0", "{'key': ?, 'name': '=Card', 'impressions': 4, 'revenue': 0.10}", card)
                .hasAt("/data/1", "{'key': ?, 'clickRate': null}", loan);

        assertThat(byOffer.at("/data/0/clickRate/value").asDouble()).isEqualTo(0.25);
        assertThat(byOffer.at("/data/0/clickRate/high").asDouble()).isCloseTo(0.6994, within(1e-4));
        assertThat(tenant.get("/reports?groupBy=channel").each("/data", "name")).containsExactly("Mail", "Web");
        assertThat(tenant.get("/reports?groupBy=creative").at("/data")).hasSize(3);
        assertThat(tenant.get("/reports?groupBy=day&from=2020-01-01&channelId=" + mail)
                        .each("/data", "impressions"))
                .containsExactly("1", "3");
        assertThat(tenant.get("/reports/export").response().body())
                .startsWith("key,name,impressions,")
                .contains(card + ",'=Card,4,1,1,0.10,0.25,");
        tenant.get("/reports?groupBy=mood").refused(400, "groupBy");
    }

    @Test
    void reportsByAbTestVariant() {
        String deleted = tenant.creative(card, mail);
        String unlabelled = tenant.creative(card, mail);
        tenant.report("c", cardMail, "impression", daysAgo(2), daysAgo(3));
        tenant.report("c", deleted, "impression", daysAgo(2), daysAgo(3));
        tenant.report("c", deleted, "click", daysAgo(2));
        tenant.report("c", loanMail, "impression", daysAgo(2), daysAgo(3), daysAgo(4));
        tenant.report("c", unlabelled, "impression", daysAgo(2));
        Map.of(cardMail, "A", deleted, "A", loanMail, "B")
                .forEach((id, variant) -> tenant.put("/creatives", "{'id': ?, 'abTestVariant': ?}", id, variant)
                        .expect(200));
        tenant.delete("/creatives?id=" + deleted);

        tenant.get("/reports?groupBy=abTestVariant")
                .has("{'groupBy': 'abTestVariant'}")
                .hasAt("/total", "{'key': null, 'impressions': 8}")
                .hasAt("/data/0", "{'key': 'A', 'name': 'A', 'impressions': 4, 'clicks': 1}")
                .hasAt("/data/0/clickRate", "{'value': 0.25}")
                .hasAt("/data/1", "{'key': 'B', 'impressions': 3}")
                .hasAt("/data/2", "{'key': null, 'impressions': 1}");
        assertThat(tenant.get("/reports?abTestVariant=B")
                        .has("{'organic': null}")
                        .each("/data", "key"))
                .containsExactly(loan);
        tenant.get("/reports?abTestVariant=C").has("{'data': []}");
        assertThat(tenant.get("/reports/export?groupBy=abTestVariant&abTestVariant=A")
                        .response()
                        .body()
                        .lines()
                        .skip(1))
                .singleElement()
                .asString()
                .startsWith("A,A,4,1,");
    }

    @Test
    void theHistoryExportHasEveryRowAndKeepsTextAsText() {
        tenant.report(
                "@c,\"1\"",
                cardMail,
                "impression",
                IntStream.range(0, 1000).mapToObj(i -> daysAgo(1)).toArray(Instant[]::new));
        convert(cardMail, "-5.5", 3);

        Reply csv = tenant.get("/interaction-history/export").expect(200);

        assertThat(csv.header("Content-Type")).startsWith("text/csv");
        assertThat(csv.response().body().lines().toList())
                .hasSize(1002)
                .doesNotHaveDuplicates()
                .last()
                .asString()
                .contains(",-5.5,");
        assertThat(csv.response().body()).contains(",\"'@c,\"\"1\"\"\",impression,");
        assertThat(tenant.get("/interaction-history/export?to=" + daysAgo(2))
                        .response()
                        .body())
                .hasLineCount(2);
    }
}
