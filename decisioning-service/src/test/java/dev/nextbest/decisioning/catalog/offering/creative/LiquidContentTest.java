package dev.nextbest.decisioning.catalog.offering.creative;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class LiquidContentTest {
    private static final Facts FACTS = Facts.of(
                    Fixtures.json("""
                            {'First Name': 'Ann', 'vip': false, 'home': {'Post Code': '0150'}, 'tier': 'stored',
                             'cell': '[{"type": "card"}, {"type": "loan"}]', 'note': '[1]', 'millis': 1735689600000,
                             'id': 12345678901234567890123, 'day': '2025-01-31'}"""),
                    Fixtures.json("{'cart': 3}"),
                    Json.object(),
                    ZonedDateTime.parse("2025-12-31T23:30-05:00[America/New_York]"))
            .about(FieldMap.NONE, FieldMap.of(Fixtures.json("{'contacts': 2}"))::get);

    @ParameterizedTest
    @CsvSource(delimiter = '^', quoteCharacter = '`', textBlock = """
            {{ firstName }} {{ Customer.FIRST_NAME }} {{ ['first name'] }} {{ home.post_code }} ^ Ann Ann Ann 0150
            {{ attributes.cart }} {{ cart }} {{ metric.contacts }} {{ contacts }}               ^ 3 3 2 2
            {% for a in cell %}{{ a.type }} {% endfor %}{{ cell.size }} {{ note }}              ^ card loan 2 [1]
            {% assign c = customer %}{{ c.first_name }} {{ id }}                                ^ Ann 12345678901234567890123
            {{ 'now' | date: '%F %R %z' }}                                                      ^ 2025-12-31 23:30 -0500
            {{ millis | date: '%F %R' }} {{ day | date: '%F' }}                                 ^ 2024-12-31 19:00 2025-01-31
            [{{ home.class }}{{ first_name.bytes }}{{ cell.getClass }}{{ home.nodeType }}]      ^ []
            {% for i in (1..999999999999) limit: 2 %}{{ i }}{% endfor %}                        ^ 12
            {{ 'a😀' | truncate: 2, '' }}{{ '😀b' | slice: 0 }}{{ '%00' | url_decode }}          ^ a😀\uFFFD
            """)
    void readsTheFacts(String template, String expected) {
        assertThat(LiquidCreatives.render(LiquidCreatives.plain(template), FACTS))
                .isEqualTo(expected);
    }

    @Test
    void computedValuesWinOverVariablesAndThoseOverFields() {
        ObjectNode creative = LiquidCreatives.fields(
                "sms_text",
                "body",
                "{{ tier }} {{ bonus | plus: 1 }} {{ customer.tier }}{% if gold or gone %}!{% endif %}");
        creative.set("personalization", Fixtures.json("""
                [{'variable': 'tier', 'source': 'level', 'fallback': 'basic'}, {'variable': 'bonus', 'fallback': '0'},
                 {'variable': 'gold', 'source': 'vip'}, {'variable': 'gone'}]"""));

        ContentTemplate.Rendered rendered =
                LiquidCreatives.parse(creative).render(FACTS, Json.object().put("bonus", 5));

        assertThat(rendered.content().path("body").asString()).isEqualTo("basic 6 stored");
        assertThat(rendered.personalization())
                .isEqualTo(Fixtures.json("{'tier': 'basic', 'bonus': 5, 'gold': 'false', 'gone': ''}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '^', quoteCharacter = '`', textBlock = """
            {{ a                                     ^ {{ is not closed
            {{ 'a }}                                 ^ quotation mark
            {{ }}                                    ^ ends too early
            {{ first name }}                         ^ "name" is not expected
            {{ a + 1 }}                              ^ cannot stand there
            {% if a %}                               ^ {% if %} is not closed
            {% if a %}{% endfor %}                   ^ {% if %} is not closed
            {% endif %}                              ^ no tag that it belongs to
            {% if a %}{% else if b %}{% endif %}     ^ elsif
            {% if (a or b) and c %}{% endif %}       ^ Parentheses
            {% raw %}                                ^ {% raw %} is not closed
            {% iff a %}                              ^ no tag "iff"
            {% include 'footer' %}                   ^ no files
            {% render 'footer' %}                    ^ no files
            {{#if vip}}                              ^ Handlebars
            {{ a | upcas }}                          ^ Did you mean "upcase"?
            {{ a | append }}                         ^ takes 1 argument
            {{ a | truncate: length: 3 }}            ^ no option "length"
            {% for a in b step: 2 %}{% endfor %}     ^ "step"
            """)
    void aSyntaxErrorNamesItsPlaceAndCause(String template, String cause) {
        assertThatThrownBy(() -> LiquidCreatives.plain("Hi,\n" + template))
                .isInstanceOf(ApiException.class)
                .hasMessageStartingWith("content.body, line 2: ")
                .hasMessageContaining(cause);
    }

    @Test
    void aFailureThatDependsOnDataEmptiesTheContent() {
        ContentTemplate template = LiquidCreatives.plain("{{ 6 | divided_by: parts }}");
        template.checkLimits();

        ContentTemplate.Rendered rendered = template.render(FACTS, Json.object());

        assertThat(rendered.content().isEmpty()).isTrue();
        assertThat(rendered.error()).isEqualTo("content.body: The filter divided_by divides by zero.");
    }

    @Test
    void aCreativeIsParsedOnce() {
        Creative creative = Binder.bindInput(LiquidCreatives.fields("sms_text", "body", "{{ a }}"), Creative.class);

        assertThat(ContentTemplate.of(creative)).isSameAs(ContentTemplate.of(creative));
    }
}
