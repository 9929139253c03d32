package dev.nextbest.decisioning.catalog.offering.creative;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiquidEscapingTest {
    private static final List<String> HOSTILE = List.of(
            "<",
            ">",
            "\"",
            "'",
            "&",
            "&lt;",
            "&#58;",
            "javascript",
            ":",
            "//",
            "https://",
            "%3C",
            "%22",
            "%0A",
            " ",
            "\n",
            "\t",
            "href=",
            "<br />",
            "{{ secret }}",
            "{% echo secret %}",
            "\\",
            "[\"<\"]",
            "$1");
    private static final List<String> FILTERS = List.of(
            "escape",
            "escape_once",
            "url_encode",
            "url_decode",
            "newline_to_br",
            "strip",
            "strip_html",
            "downcase",
            "json",
            "append: w",
            "prepend: w",
            "replace: 'a', w",
            "default: w",
            "truncate: 9, w",
            "slice: 1, 9",
            "split: ' ' | join: w",
            "remove: 'amp;'",
            "strip_newlines");
    private static final List<String> OUTPUTS = List.of(
            "{{ v@ }}",
            "{% echo v@ %}",
            "{% assign a = v@ %}{% cycle a, w %}",
            "{% capture c %} {{ v@ }}{% endcapture %}{{ c@ }}",
            "{% if missing %}https://x.example/{% endif %} {{ v@ }}",
            "{% for p in customer offset: 1 %}{{ p[1]@ }}{% endfor %}",
            "{{ v@ }}{% if w %}:{% endif %}{{ w }}");

    @ParameterizedTest
    @CsvSource(delimiter = '^', quoteCharacter = '`', textBlock = """
            body    ^ {{ v }}{% echo v %}{% cycle v %}{% assign a = v %}{{ a }}   ^ <             ^ &lt;&lt;&lt;&lt;
            body    ^ {% capture c %} <b>{{ v }}</b> {% endcapture %}{{ c | strip }} ^ a&b        ^ <b>a&amp;b</b>
            body    ^ {% capture c %}<b>{{ v }}</b>{% endcapture %}{{ c | slice: 0, 2 }} ^ x      ^ &lt;b
            body    ^ {{ v | escape }} {{ v | escape_once }}                      ^ <&amp;        ^ &lt;&amp;amp; &lt;&amp;
            body    ^ {{ v | escape | append: '!' | truncate: 20 }}               ^ a&b           ^ a&amp;b!
            body    ^ {{ v | newline_to_br }} {{ v | escape | newline_to_br }}    ^ <~b           ^ &lt;<br />~b &lt;<br />~b
            body    ^ {{ v }}                                                     ^ {{ secret }}  ^ {{ secret }}
            body    ^ <a title="{{ v }}">                                         ^ " onclick="x  ^ <a title="&#34; onclick=&#34;x">
            body    ^ <a href="/p?q={{ v }}&r={{ v | url_encode }}">{{ v }}</a>   ^ a &b          ^ <a href="/p?q=a%20%26b&r=a+%26b">a &amp;b</a>
            body    ^ <a href="/p?q={{ v | escape }}">                            ^ a&b           ^ <a href="/p?q=a%26b">
            body    ^ <a HREF = '{{ v }}'><img src={{ v }}>                       ^ https://x/a   ^ <a HREF = 'https://x/a'><img src=https://x/a>
            body    ^ <a href="{% if no %}https://x/{% endif %} {{ v }}">         ^ javascript:x  ^ <a href=" javascript%3Ax">
            body    ^ <a {% if v %}href{% else %}title{% endif %}="{{ v }}">      ^ javascript:x  ^ <a href="javascript%3Ax">
            body    ^ <a href="{{ v }}://x"><a href="app://{{ v }}:1">            ^ javascript    ^ <a href="javascript%3A//x"><a href="app://javascript:1">
            body    ^ <a href="{{ v }}://x">                                      ^ https         ^ <a href="https://x">
            body    ^ {% capture u %}https://x/?q={{ v }}{% endcapture %}<a href="{{ u }}"> ^ a&b ^ <a href="https://x/?q=a%26b">
            ctaUrl  ^ {% if no %}https://x/{% endif %}{{ v }}                     ^ javascript:x  ^ javascript%3Ax
            ctaUrl  ^ {% if v %}{{ v }}{% endif %}/{{ v }}                        ^ https://x     ^ https://x/https%3A%2F%2Fx
            ctaUrl  ^ {{ v | url_encode | prepend: 'https://x/?q=' | append: '&r=1' }} ^ a&b      ^ https://x/?q=a%26b&r=1
            subject ^ For {{ v }}                                                 ^ O'N & <C>~Bcc ^ For O'N & &lt;C&gt; Bcc
            subject ^ {{ v | newline_to_br }}                                     ^ a~b           ^ a&lt;br /&gt; b
            """)
    void escapesAValueForWhereItStands(String field, String template, String value, String expected) {
        assertThat(render(field, template, value.replace('~', '\n'), "")).isEqualTo(expected.replace('~', '\n'));
    }

    @Test
    void hostileValuesStayText() {
        Random random = new Random(1);
        for (int round = 0; round < 3000; round++) {
            String output = pick(OUTPUTS, random, 1, "").replace("@", pick(FILTERS, random, random.nextInt(4), " | "));
            String v = pick(HOSTILE, random, 1 + random.nextInt(4), "");
            String w = pick(HOSTILE, random, random.nextInt(3), "");
            String html = render("body", "<a href=\"@\" title='@'>@</a>".replace("@", output), v, w);
            String about = String.join(" with ", output, v, w);

            assertThat(html.replace("<br />", "").replaceAll("[^<>\"']", ""))
                    .as("%s", about)
                    .isEqualTo("<\"\"''><>");
            assertThat(html).doesNotContain("leak");
            for (String link : List.of(html.substring("<a href=\"".length()), render("url", output, v, w))) {
                assertThat(link.replaceAll("\\s", ""))
                        .as("%s", about)
                        .doesNotContainPattern("(?i)^(?!https?:)[a-z][a-z0-9+.-]*:");
            }
            assertThat(render("subject", output, v, w)).doesNotContain("\n", "\r", "<");
        }
    }

    private static String pick(List<String> choices, Random random, int count, String before) {
        return random.ints(count, 0, choices.size())
                .mapToObj(i -> before + choices.get(i))
                .collect(Collectors.joining());
    }

    private static String render(String field, String template, String v, String w) {
        Facts facts = Fixtures.customer(
                Json.object().put("secret", "leak").put("v", v).put("w", w));
        return LiquidCreatives.render(
                LiquidCreatives.parse(LiquidCreatives.fields("email_html", field, template)), facts);
    }
}
