package dev.nextbest.decisioning.catalog.offering.creative;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class ContentTemplateTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            email_html | body    | Hi {{ v }} {v} {customer.v}     | <i>                 | Hi &lt;i&gt; &lt;i&gt; &lt;i&gt;
            email_html | body    | p {color: red} {a} {{missing}}! | x                   | p {color: red} {a} !
            email_html | body    | {{v}}                           | {{customer.secret}} | {{customer.secret}}
            email_html | body    | <a title="{{v}}">               | " onclick="x        | <a title="&#34; onclick=&#34;x">
            email_html | body    | <a href="{{v}}">                | javascript:x        | <a href="javascript%3Ax">
            email_html | body    | <a href=" {{v}}">                   | javascript:x        | <a href=" javascript%3Ax">
            email_html | body    | <a href="/p?q={{v}}">{{v}}</a>  | a&b                 | <a href="/p?q=a%26b">a&amp;b</a>
            email_html | subject | For {{v}}                       | O'Neil & <Co>       | For O'Neil & &lt;Co&gt;
            web_banner | ctaUrl  | https://x.example/?c={{v}}      | a b&c               | https://x.example/?c=a%20b%26c
            web_banner | ctaUrl  | {{v}}                           | https://x.example/a | https://x.example/a
            sms_text   | body    | {{v}} costs $1                  | <$2\\>              | <$2\\> costs $1
            """)
    void escapesAValueForItsPlace(String type, String field, String template, String value, String expected) {
        assertThat(render(type, field, template, value)).isEqualTo(expected);
    }

    @Test
    void aSubjectStaysOneLine() {
        assertThat(render("email_text", "subject", "{{v}}", "a\r\nBcc: x")).isEqualTo("a Bcc: x");
    }

    @Test
    void noValueAddsMarkupToHtml() {
        Random random = new Random(1);
        for (int round = 0; round < 2000; round++) {
            String value = random.ints(12, 0, 14)
                    .mapToObj(i -> "<>\"'&{}v :/a\n=".substring(i, i + 1))
                    .collect(Collectors.joining());

            String html = render("email_html", "body", "<a href='{{v}}' title=\"{{v}}\">{{v}}</a>", value);

            assertThat(html.replaceAll("[^<>\"']", "")).isEqualTo("<''\"\"><>");
        }
    }

    private static String render(String type, String field, String template, String value) {
        ObjectNode creative = Json.object()
                .put("name", "c")
                .put("offerId", "o")
                .put("channelId", "c")
                .put("templateType", type);
        creative.putObject("content").put(field, template);
        Facts facts = Fixtures.customer(Json.object().put("v", value).put("secret", "leak"));
        return ContentTemplate.of(Binder.bindInput(creative, Creative.class))
                .render(facts, Json.object())
                .content()
                .path(field)
                .asString();
    }
}
