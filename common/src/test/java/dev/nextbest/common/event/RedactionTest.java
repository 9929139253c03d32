package dev.nextbest.common.event;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class RedactionTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "password",
                "SMTP_PASSWORD",
                "apiKey",
                "x-api-key",
                "client_secret",
                "accessToken",
                "Authorization",
                "privateKey",
                "credentials",
                "apiKeys",
                "passwordHash"
            })
    void hidesASecretByItsNameAtAnyDepth(String name) {
        ObjectNode state = Json.object();
        state.putArray("list").addObject().put(name, "s3cret");

        assertThat(Redaction.of(state).at("/list/0/" + name).asString()).isEqualTo("[REDACTED]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "maxTokens",
                "inputTokens",
                "tokenLimit",
                "key",
                "idempotencyKey",
                "keyColumn",
                "secretary",
                "author"
            })
    void keepsWhatOnlySoundsLikeOne(String name) {
        assertThat(Redaction.of(Json.object().put(name, 5)))
                .isEqualTo(Json.object().put(name, 5));
    }

    @Test
    void hidesASecretInAQueryOrAName() {
        ObjectNode state = Json.object()
                .put(
                        "nbk_" + "a".repeat(64),
                        "jdbc:x://h/db?user=a&Password=s1&api_key=s2;max_tokens=5 https://u:p@s3@h/");

        assertThat(Redaction.of(state))
                .isEqualTo(
                        Json.object()
                                .put(
                                        "[REDACTED]",
                                        "jdbc:x://h/db?user=a&Password=[REDACTED]&api_key=[REDACTED];max_tokens=5 https://u:[REDACTED]@h/"));
    }

    @Test
    void hidesASecretInsideText() {
        ObjectNode state = Json.object()
                .put("url", "amqp://me:hunter2@host:5672/a@b")
                .put("header", "Bearer abcdefghijklmnopqrstuvwxyz")
                .put("plain", "https://host:80/@me");

        assertThat(Redaction.of(state).values())
                .map(JsonNode::asString)
                .containsExactly("amqp://me:[REDACTED]@host:5672/a@b", "Bearer [REDACTED]", "https://host:80/@me");
    }
}
