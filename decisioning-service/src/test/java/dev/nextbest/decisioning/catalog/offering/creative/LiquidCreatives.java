package dev.nextbest.decisioning.catalog.offering.creative;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import tools.jackson.databind.node.ObjectNode;

/** Makes and renders creatives with one string of Liquid. */
final class LiquidCreatives {
    private LiquidCreatives() {}

    static ObjectNode fields(String type, String field, String template) {
        ObjectNode creative = Json.object()
                .put("name", "c")
                .put("offerId", "o")
                .put("channelId", "c")
                .put("templateType", type)
                .put("templateEngine", "liquid");
        creative.putObject("content").put(field, template);
        return creative;
    }

    static ContentTemplate parse(ObjectNode fields) {
        return ContentTemplate.of(Binder.bindInput(fields, Creative.class));
    }

    static ContentTemplate plain(String template) {
        return parse(fields("sms_text", "body", template));
    }

    static String render(ContentTemplate template, Facts facts) {
        ContentTemplate.Rendered rendered = template.render(facts, Json.object());
        assertThat(rendered.error()).isNull();
        return rendered.content().values().iterator().next().asString();
    }
}
