package dev.nextbest.standalone.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.json.Json;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The demo bank's segments, rules and policies. Each is scoped to the demo's own catalog, so a user's offers are free of them. */
final class DemoRules {
    private static final Pattern NAMED = Pattern.compile("@(/[a-z-]+) (.+)");

    private final DemoCatalog catalog;

    DemoRules(DemoCatalog catalog) {
        this.catalog = catalog;
    }

    void create() throws IOException {
        JsonNode collections = Json.parse(
                new org.springframework.core.io.ClassPathResource("demo/rules.json").getContentAsString(UTF_8));
        collections.forEachEntry((collection, entities) ->
                entities.forEach(entity -> catalog.ensure(collection, withIds((ObjectNode) entity))));
    }

    /** Replaces a value such as "@/channels Newsletter" by that entity's id. */
    private ObjectNode withIds(ObjectNode entity) {
        for (Map.Entry<String, JsonNode> field : entity.properties()) {
            Matcher named = NAMED.matcher(field.getValue().stringValueOpt().orElse(""));
            if (named.matches()) {
                field.setValue(JsonNodeFactory.instance.stringNode(
                        catalog.ensure(named.group(1), Json.object().put("name", named.group(2)))));
            }
        }
        return entity;
    }
}
