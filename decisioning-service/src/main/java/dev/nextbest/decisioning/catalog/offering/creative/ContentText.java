package dev.nextbest.decisioning.catalog.offering.creative;

import dev.nextbest.common.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * One string in a creative's content.
 *
 * @param path such as {@code content.buttons[0].url}
 * @param field the name of the property that it is in, such as {@code url}
 */
record ContentText(String path, String field, String text) {
    /** Compiles each string, and gives what renders the whole content from an input of the type {@code T}. */
    static <T> Function<T, ObjectNode> compileAll(
            ObjectNode content, Function<ContentText, Function<T, String>> compiler) {
        return compile(content, "content", "", compiler).andThen(ObjectNode.class::cast);
    }

    private static <T> Function<T, JsonNode> compile(
            JsonNode node, String path, String field, Function<ContentText, Function<T, String>> compiler) {
        if (node.isObject()) {
            Map<String, Function<T, JsonNode>> parts = new LinkedHashMap<>();
            node.forEachEntry((name, value) -> parts.put(name, compile(value, path + "." + name, name, compiler)));
            return input -> {
                ObjectNode rendered = Json.object();
                parts.forEach((name, part) -> rendered.set(name, part.apply(input)));
                return rendered;
            };
        }
        if (node.isArray()) {
            List<Function<T, JsonNode>> items = IntStream.range(0, node.size())
                    .mapToObj(i -> compile(node.get(i), path + "[" + i + "]", field, compiler))
                    .toList();
            return input -> Json.MAPPER
                    .createArrayNode()
                    .addAll(items.stream().map(item -> item.apply(input)).toList());
        }
        return node.isString()
                ? compiler.apply(new ContentText(path, field, node.stringValue()))
                        .andThen(JsonNodeFactory.instance::stringNode)
                : input -> node;
    }
}
