package dev.nextbest.audit.chain;

import dev.nextbest.common.json.Json;
import java.io.IOException;
import java.math.BigDecimal;
import org.erdtman.jcs.JsonCanonicalizer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** RFC 8785, the form in which an entry is hashed. */
final class CanonicalJson {
    private static final BigDecimal MAX_SAFE_INTEGER = BigDecimal.valueOf((1L << 53) - 1);

    private CanonicalJson() {}

    static String of(String json) {
        try {
            return new JsonCanonicalizer(json).getEncodedString();
        } catch (IOException e) {
            throw new IllegalArgumentException("Has no canonical form: " + e.getMessage(), e);
        }
    }

    /**
     * RFC 8785 reads every number as a double. One that a double cannot hold, such as a 19-digit account number,
     * becomes a string here, as the RFC advises; otherwise its last digits would be lost, and outside the hash.
     */
    static JsonNode withExactNumbers(JsonNode node) {
        if (node.isNumber()) {
            return fitsDouble(node.decimalValue()) ? node : JsonNodeFactory.instance.stringNode(node.asString());
        }
        if (node.isObject()) {
            ObjectNode copy = Json.object();
            node.forEachEntry((name, value) -> copy.set(name, withExactNumbers(value)));
            return copy;
        }
        if (node.isArray()) {
            return Json.MAPPER
                    .createArrayNode()
                    .addAll(node.valueStream()
                            .map(CanonicalJson::withExactNumbers)
                            .toList());
        }
        return node;
    }

    private static boolean fitsDouble(BigDecimal number) {
        return number.abs().compareTo(MAX_SAFE_INTEGER) <= 0
                && BigDecimal.valueOf(number.doubleValue()).compareTo(number) == 0;
    }
}
