package dev.nextbest.decisioning.catalog.offering.creative;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.node.ObjectNode;

class LiquidLimitsTest {
    /** Makes s a text of 131,072 characters. */
    private static final String LONG = "{% assign s = 'a' %}" + loop(17, "{% assign s = s | append: s %}");

    private static String loop(long times, String body) {
        return "{% for i in (1.." + times + ") %}" + body + "{% endfor %}";
    }

    static Stream<Arguments> excesses() {
        return Stream.of(
                Arguments.of("100,000 characters in all", "{{ a }}" + " ".repeat(100_000)),
                Arguments.of("2,000 tags", "{{a}}".repeat(2001)),
                Arguments.of("20 deep", "{% if a %}".repeat(21) + "{% endif %}".repeat(21)),
                Arguments.of("10 deep", "{{ " + "a[".repeat(11) + "0" + "]".repeat(11) + " }}"),
                Arguments.of("10,000 characters", "{{ '" + "a".repeat(10_000) + "' }}"),
                Arguments.of("200 names", "{{ a" + " or a".repeat(100) + " }}"),
                Arguments.of("50 digits", "{{ " + "9".repeat(51) + " }}"),
                Arguments.of("10,000 iterations", loop(Long.MAX_VALUE, "")),
                Arguments.of("10,000 iterations", loop(100, loop(100, ""))),
                Arguments.of("100,000 steps", loop(5000, "{{ a" + " | strip".repeat(20) + " }}")),
                Arguments.of("100,000 steps", loop(20, "{% assign a = (1..9000) | sort %}")),
                Arguments.of("100,000 steps", "{% assign r = (1..999999999) %}{{ r contains 0 }}"),
                Arguments.of("10,000 items", "{{ (1..999999999) | join }}"),
                Arguments.of("10,000 items", "{% assign a = (1..2) %}" + loop(40, "{% assign a = a | concat: a %}")),
                Arguments.of("text grows", LONG + "{% assign s = s | append: s %}"),
                Arguments.of("text grows", LONG + "{% capture c %}{{ s }}{{ s }}{% endcapture %}"),
                Arguments.of(
                        "100,000 steps",
                        "{% capture c %}a{% endcapture %}" + loop(40, "{% capture c %}{{ c }}{{ c }}{% endcapture %}")),
                Arguments.of("text grows", LONG + "{{ 'aaaaaaaa' | replace: 'a', s }}"),
                Arguments.of("text grows", LONG + "{{ (1..9000) | join: s }}"),
                Arguments.of("text grows", loop(9000, "a".repeat(100))),
                Arguments.of("2,000,000 characters", LONG + loop(100, "{% assign u = s | upcase %}")),
                Arguments.of(
                        "2,000,000 characters",
                        LONG + "{% assign t = s | slice: 0, 60000 | append: 'b' %}{{ s contains t }}"),
                Arguments.of("21 digits", "{% assign n = 2 %}" + loop(40, "{% assign n = n | times: n %}")),
                Arguments.of("content grows", loop(9000, "{{ '<<<<<<<<<<' }}")));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("excesses")
    void savingRefusesWhatBreaksALimitWithoutData(String limit, String template) {
        assertThatThrownBy(() -> LiquidCreatives.parse(LiquidCreatives.fields("email_html", "body", template))
                        .checkLimits())
                .isInstanceOf(ApiException.class)
                .hasMessageStartingWith("content.body")
                .hasMessageContaining(limit);
    }

    @Test
    void theDeepestTemplateThatIsAllowedRenders() {
        String longest = "{{ a" + " or a".repeat(99) + " }}";
        String template = "{% if true %}".repeat(20) + longest + "{% endif %}".repeat(20) + loop(10_000, "");

        assertThat(LiquidCreatives.render(LiquidCreatives.plain(template), Fixtures.customer(Json.object())))
                .isEqualTo("false");
    }

    @Test
    void allStringsOfACreativeShareOneBudget() {
        ObjectNode creative = LiquidCreatives.fields("sms_text", "body", loop(6000, ""));
        creative.withObjectProperty("content").putArray("lines").add("{% for i in (1..n) %}{% endfor %}");
        ContentTemplate template = LiquidCreatives.parse(creative);
        template.checkLimits();

        assertThat(template.render(Fixtures.customer(Json.object().put("n", 6000)), Json.object())
                        .error())
                .isEqualTo("content.lines[0]: The loops take more than 10,000 iterations.");
    }
}
