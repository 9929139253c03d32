package dev.nextbest.common.event;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Hides what looks like a secret in free-form fields, such as a channel's configuration. */
public final class Redaction {

    private static final String HIDDEN = "[REDACTED]";

    /** Differs from {@link #HIDDEN}, so that a new password still shows as a change. */
    private static final String REPLACED = "[REDACTED: changed]";

    /** By its ending: "accessToken" names a secret, while "maxTokens", "tokenLimit" and "idempotencyKey" do not. */
    private static final Pattern SECRET_NAME = Pattern.compile(
            "(password|passwd|passphrase|pwd|secret|credential|(api|access|secret|private|signing|encryption|auth|licen[cs]e)key)s?(hash)?$"
                    + "|(token|authorization|cookie|connectionstring)$|(access|refresh|api|auth)tokens$");

    private static final Pattern NOT_A_LETTER = Pattern.compile("[^a-z]+");

    /** Our own keys, a bearer token, and a secret in a URL or a connection string, under whatever name. The groups are kept. */
    private static final Pattern SECRET_TEXT = Pattern.compile(
            "\\bnb[ko]_[0-9a-f]{64}|(\\bBearer )[\\w.~+/=-]{16,}+|(://[^\\s/:@]{0,64}+:)[^\\s/]{1,256}(?=@)"
                    + "|((?i:password|passwd|pwd|secret|token|api[_-]?key|signature)=)[^\\s&;]++");

    private Redaction() {}

    public static JsonNode ofAny(JsonNode value) {
        return redact(value, value);
    }

    /** For a setting that has an {@code authConfig} beside it. */
    public static void refuseSecretIn(String field, String text) {
        if (!hide(text, HIDDEN).equals(text)) {
            throw ApiException.badRequest(
                    field + " seems to hold a secret, and viewers can read it. Put the secret into authConfig.");
        }
    }

    static ObjectNode of(ObjectNode state) {
        return ofChange(null, state);
    }

    static ObjectNode ofChange(@Nullable ObjectNode before, ObjectNode after) {
        return (ObjectNode) redact(requireNonNullElse(before, after), after);
    }

    private static JsonNode redact(JsonNode earlier, JsonNode value) {
        if (value.isObject()) {
            ObjectNode copy = Json.object();
            value.forEachEntry((name, inner) -> copy.set(
                    hide(name, HIDDEN),
                    isSecret(name, inner) ? mark(earlier.path(name), inner) : redact(earlier.path(name), inner)));
            return copy;
        }
        if (value.isArray()) {
            ArrayNode copy = Json.MAPPER.createArrayNode();
            value.forEach(item -> copy.add(redact(earlier.path(copy.size()), item)));
            return copy;
        }
        return value.isString()
                ? JsonNodeFactory.instance.stringNode(
                        hide(value.stringValue(), mark(earlier, value).stringValue()))
                : value;
    }

    private static String hide(String text, String mark) {
        return maySpellSecret(text) ? SECRET_TEXT.matcher(text).replaceAll("$1$2$3" + mark) : text;
    }

    /** A switch such as "requirePassword" gives nothing away. */
    private static boolean isSecret(String name, JsonNode value) {
        return !value.isNull()
                && !value.isBoolean()
                && SECRET_NAME
                        .matcher(NOT_A_LETTER
                                .matcher(name.toLowerCase(Locale.ROOT))
                                .replaceAll(""))
                        .find();
    }

    /** Spares nearly all text the pattern. */
    private static boolean maySpellSecret(String text) {
        return text.contains("nbk_")
                || text.contains("nbo_")
                || text.contains("Bearer ")
                || text.contains("=")
                || (text.contains("://") && text.contains("@"));
    }

    private static JsonNode mark(JsonNode earlier, JsonNode value) {
        return JsonNodeFactory.instance.stringNode(
                earlier.isMissingNode() || earlier.equals(value) ? HIDDEN : REPLACED);
    }
}
