package dev.nextbest.audit.chain;

import dev.nextbest.common.json.Json;
import java.io.IOException;
import java.math.BigDecimal;
import org.erdtman.jcs.JsonCanonicalizer;
import org.erdtman.jcs.NumberToJSON;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** RFC 8785, the form in which an entry is hashed. */
public final class CanonicalJson {
    private static final BigDecimal WRITTEN_WITH_EXPONENT = new BigDecimal("1e21");
    private static final BigDecimal MAX_SAFE_INTEGER = BigDecimal.valueOf((1L << 53) - 1);

    private CanonicalJson() {}

    public static String exact(JsonNode json) {
        return of(Json.write(withExactNumbers(json)));
    }

    public static String of(String json) {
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
    private static JsonNode withExactNumbers(JsonNode node) {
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

    /** Between the safe integers and 1e21, a double is written in full, which many parsers would read as an integer that it is not. */
    private static boolean fitsDouble(BigDecimal number) {
        if (number.abs().compareTo(MAX_SAFE_INTEGER) <= 0 && number.scale() == 0) {
            return true;
        }
        boolean unsafeInteger =
                number.abs().compareTo(MAX_SAFE_INTEGER) > 0 && number.abs().compareTo(WRITTEN_WITH_EXPONENT) < 0;
        try {
            return !unsafeInteger
                    && new BigDecimal(NumberToJSON.serializeNumber(number.doubleValue())).compareTo(number) == 0;
        } catch (IOException infinite) {
            return false;
        }
    }
}
