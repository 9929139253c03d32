package dev.nextbest.common.condition;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.JsonInput;
import tools.jackson.databind.JsonNode;

/** A list or an object that is stored as text, because it came in a cell of a file. */
public final class EmbeddedJson {
    private EmbeddedJson() {}

    /** What the text holds, or else the node itself. */
    public static JsonNode in(JsonNode node) {
        String text = node.stringValue("");
        if (!(text.startsWith("[") && text.endsWith("]")) && !(text.startsWith("{") && text.endsWith("}"))) {
            return node;
        }
        try {
            JsonNode parsed = JsonInput.parse(text.getBytes(UTF_8));
            JsonInput.checkStorable(parsed, "");
            return parsed;
        } catch (ApiException plainText) {
            return node;
        }
    }
}
