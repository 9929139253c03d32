package dev.nextbest.common.json;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.Map;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Parses users' JSON within the stated limits. */
public final class JsonInput {
    public static final int MAX_BYTES = 2 * 1024 * 1024;
    public static final int MAX_DEPTH = 32;
    public static final int MAX_NUMBER_LENGTH = 100;
    /** Within a double's range, which canonical JSON needs, and short when written without an exponent. */
    public static final int MAX_EXPONENT = 200;

    public static final JsonMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .maxNumberLength(MAX_NUMBER_LENGTH)
                            .build())
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private JsonInput() {}

    public static ApiException tooLarge() {
        return ApiException.tooLarge("The body is larger than the limit of 2 MB. Send it in smaller parts.");
    }

    public static JsonNode parse(byte[] body) {
        try {
            JsonNode tree = MAPPER.readTree(body);
            if (tree.isMissingNode()) {
                throw ApiException.badRequest("The request needs a JSON body.");
            }
            return tree;
        } catch (StreamConstraintsException | NumberFormatException e) {
            throw ApiException.badRequest(
                    "The JSON is past a limit: at most %d levels of nesting, %d characters in a number and 50,000 in a name."
                            .formatted(MAX_DEPTH, MAX_NUMBER_LENGTH));
        } catch (JacksonException e) {
            throw ApiException.badRequest("The body is not valid JSON%s: %s.".formatted(position(e), reason(e)));
        }
    }

    /** Refuses, by its path, any name or value that could not be stored and read back as it is. */
    public static void checkStorable(JsonNode node, String path) {
        if (node.isString() && !Text.isStorable(node.stringValue())) {
            throw unstorable(path);
        }
        if (node.isDouble() && !Double.isFinite(node.doubleValue())) {
            throw ApiException.badRequest(Text.quote(path) + " is not a finite number.");
        }
        if (node.isBigDecimal() && Math.abs((long) node.decimalValue().scale()) > MAX_EXPONENT) {
            throw ApiException.badRequest("%s has an exponent beyond ±%d.".formatted(Text.quote(path), MAX_EXPONENT));
        }
        for (Map.Entry<String, JsonNode> property : node.properties()) {
            String inner = Binder.join(path, property.getKey());
            if (!Text.isStorable(property.getKey())) {
                throw unstorable(inner);
            }
            checkStorable(property.getValue(), inner);
        }
        for (int i = 0; node.isArray() && i < node.size(); i++) {
            checkStorable(node.get(i), path + "[" + i + "]");
        }
    }

    public static void checkSize(String field, JsonNode value, int maxBytes) {
        if (!value.isEmpty() && Json.MAPPER.writeValueAsBytes(value).length > maxBytes) {
            throw ApiException.tooLarge("%s may take at most %d KB as JSON.".formatted(field, maxBytes / 1024));
        }
    }

    private static ApiException unstorable(String path) {
        return ApiException.badRequest(
                Text.quote(path) + " holds a NUL character or a lone surrogate, which cannot be stored. Remove it.");
    }

    private static String position(JacksonException e) {
        TokenStreamLocation at = e.getLocation();
        return at == null || at.getLineNr() < 1
                ? ""
                : " at line %d, column %d".formatted(at.getLineNr(), at.getColumnNr());
    }

    /** Jackson's first clause; the rest of its message speaks of Java classes and parser features. */
    private static String reason(JacksonException e) {
        String message = requireNonNullElse(e.getOriginalMessage(), "unreadable");
        return message.startsWith("Trailing token")
                ? "there is more after the first value"
                : message.split(": | \\(|\\R", 2)[0];
    }
}
