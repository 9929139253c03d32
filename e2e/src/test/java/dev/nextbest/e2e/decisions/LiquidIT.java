package dev.nextbest.e2e.decisions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import org.junit.jupiter.api.Test;

class LiquidIT extends PlatformTest {
    private static final String LIQUID = "{'templateEngine': 'liquid', 'content': {'body': ?}}";
    private static final String CHANGE = "{'id': ?, 'content': {'body': ?}}";
    private static final String ERRORS = "nextbest_content_errors_total";

    @Test
    void savingRefusesOrWarns() {
        tenant.upload("", "customer_id,first_name\nc,Ann\n").expect(200);
        String id = tenant.creative(
                tenant.offer("Card"), tenant.channel("Mail", "{}"), LIQUID, "{{ first_name | upcase }}");

        tenant.put("/creatives", CHANGE, id, "{% include 'x' %}").refused(400, "content.body", "include");
        tenant.put("/creatives", CHANGE, id, "{% for i in (1..99999) %}{% endfor %}")
                .refused(400, "iterations");
        tenant.put("/creatives", CHANGE, id, "{{ metric.none }}").refused(400, "no metric");
        assertThat(tenant.put("/creatives", CHANGE, id, "{{ frist_name | upcase }}")
                        .text("/warnings/0"))
                .contains("Did you mean \"first_name\"?");
        assertThat(tenant.put("/creatives", "{'id': ?, 'templateEngine': null}", id)
                        .text("/warnings/0"))
                .contains("Set templateEngine");
        tenant.recommend("{'customerId': 'c'}").hasAt("/decisions/0/content", "{'body': '{{ frist_name | upcase }}'}");
    }

    @Test
    void aCreativeThatFailsCostsOnlyItsOwnContent() {
        String channel = tenant.channel("Mail", "{'impressionMode': 'implicit'}");
        tenant.creative(
                tenant.offer("Card", "{'priority': 90}"),
                channel,
                LIQUID,
                "{{ offer.name }} for {{ name }} in {{ '2025-03-01' | date: '%B' }}, after {{ metric.contacts }}");
        tenant.creative(tenant.offer("Loan", "{'priority': 10}"), channel, LIQUID, "{{ 6 | divided_by: parts }}");
        double before = Platform.metric("decisioning", ERRORS);
        String ask = "{'customerId': 'c', 'channel': 'Mail', 'attributes': {'name': '<Ann>'}}";

        Reply decided = tenant.recommend(ask)
                .hasAt("/decisions/0/content", "{'body': 'Card for &lt;Ann&gt; in March, after 0'}")
                .hasAt("/decisions/1", "{'contentError': 'content.body: The filter divided_by divides by zero.'}");

        assertThat(decided.at("/decisions/0").has("contentError")).isFalse();
        assertThat(decided.at("/decisions/1/content").isEmpty()).isTrue();
        assertThat(Platform.metric("decisioning", ERRORS)).isEqualTo(before + 1);
        tenant.get("/decisions/" + decided.text("/recommendationId")).has("{'decisions': ?}", decided.at("/decisions"));
        assertThat(tenant.recommend(ask).text("/decisions/0/content/body")).endsWith("after 2");
    }
}
