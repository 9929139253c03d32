package dev.nextbest.decisioning.catalog.offering;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.json.Binder;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class CreativeWarningsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '^', quoteCharacter = '`', textBlock = """
                   ^ {{frist_name}}                        ^ Did you mean "first_name"?
                   ^ {frist_name}                          ^ Did you mean "first_name"?
            liquid ^ {{ frist_name | upcase }}             ^ Did you mean "first_name"?
            liquid ^ {% if customer.vip %}{% endif %}      ^ "customer.vip"
            liquid ^ {% for a in first_name %}{% endfor %}{{ a }} ^ the field "a"
                   ^ {{ first_name | default: 'there' }}   ^ has a Liquid filter
                   ^ {% if vip %}a{% endif %}              ^ content.body: "{% if vip %}" is a Liquid tag
                   ^ {{#if vip}}a{{/if}}                   ^ Handlebars
                   ^ {{{first_name}}}                      ^ Handlebars
                   ^ {{ first name }}                      ^ no placeholder
                   ^ *|FNAME|*                             ^ merge tag
            liquid ^ *|FNAME|*                             ^ merge tag
            liquid ^ %%name%%                              ^ merge tag
                   ^ %FIRSTNAME%                           ^ merge tag
                   ^ <%= name %>                           ^ merge tag
                   ^ ${first_name}                         ^ another program
            liquid ^ ${name}                               ^ another program
            liquid ^ {first_name}                          ^ no single braces
            liquid ^ {{1}}                                 ^ prints only the number
            """)
    void warnsOfWhatWouldVanishOrGoOutAsItIs(String engine, String body, String words) {
        assertThat(warnings(engine, body)).singleElement().asString().contains(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '^', quoteCharacter = '`', textBlock = """
                   ^ {{ First_Name }} {{greeting}} {{bonus}} ${{bonus}} {{offer.name}} {{context.page}} {{1}}
                   ^ p {color: red} {"a": {"b": 1}} <script>let {a} = b; `${a}`</script> 50% or 60% /a%C3%A9%20b
            liquid ^ p {color: red} {"a": {"b": 1}} <style>a{b}</style> {{firstName}} {{ greeting }} ${{ bonus }}
            liquid ^ {% for a in offer.tags %}{{ a.b }}{{ forloop.index }}{{ last }}{% assign last = a %}{% endfor %}
            liquid ^ {% capture c %}{% endcapture %}{{ c }} {{ contacts }} {% raw %}{{ x }} {{1}} *|UNSUB|*{% endraw %}
            """)
    void isSilentAboutWhatWorks(String engine, String body) {
        assertThat(warnings(engine, body)).isEmpty();
    }

    private static List<String> warnings(String engine, String body) {
        Fixtures tenant = new Fixtures();
        tenant.add(DataSchema.class, "{'name': 'customers', 'fields': [{'name': 'first_name'}]}");
        tenant.publishFlow("""
                {'nodes': [{'id': 'i', 'type': 'inventory'},
                  {'id': 'x', 'type': 'compute', 'config': {'extras': [{'name': 'bonus', 'formula': '1'}]}}]}""");
        ObjectNode creative = (ObjectNode) Fixtures.json(
                "{'name': 'c', 'offerId': 'o', 'channelId': 'c', 'personalization': [{'variable': 'greeting'}]}");
        creative.put("templateEngine", engine).putObject("content").put("body", body);
        return CreativeWarnings.of(Binder.bindInput(creative, Creative.class), tenant.catalog());
    }
}
