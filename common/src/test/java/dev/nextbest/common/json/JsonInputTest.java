package dev.nextbest.common.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.error.ApiException;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

class JsonInputTest {
    enum Colour {
        RED
    }

    record Inner(@Default("3") @Max(5) int size, @Nullable Colour colour) {}

    record Outer(
            String name,
            @Default("[]") List<@Valid Inner> items,
            @Nullable Instant at,
            @Nullable BigDecimal amount,
            @Default("{}") ObjectNode free) {}

    private static final String VALID = """
            {"name": "a", "items": [{"size": 1, "colour": "red"}, {}], "at": "2026-01-01", "amount": 1.5e3, "free": {"k": [true, null]}}""";

    private static Outer bind(byte[] body) {
        return Binder.bindInput(JsonInput.parse(body), Outer.class);
    }

    @Test
    void fillsDefaultsAtEveryDepth() {
        assertThat(bind(VALID.getBytes(UTF_8)).items()).containsExactly(new Inner(1, Colour.RED), new Inner(3, null));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " ", "null"})
    void textIsNeverAMissingValueOfAnotherType(String text) {
        for (String body : List.of(
                "'amount': '#'",
                "'at': '#'",
                "'items': '#'",
                "'free': '#'",
                "'items': [{'size': '#'}]",
                "'items': [{'colour': '#'}]")) {
            byte[] json = ("{'name': 'a', " + body + "}")
                    .replace('\'', '"')
                    .replace("#", text)
                    .getBytes(UTF_8);

            assertThatThrownBy(() -> bind(json))
                    .as(body)
                    .isInstanceOf(ApiException.class)
                    .hasMessageContaining("must be");
        }
    }

    @Test
    void aDamagedBodyIsBoundOrIsA400AndNothingElse() {
        Random random = new Random(1);
        byte[] alphabet = "{}[]\":,0123456789eE.-\\u tn\0ÿ".getBytes(StandardCharsets.ISO_8859_1);
        int refused = 0;
        for (int round = 0; round < 20_000; round++) {
            byte[] body = VALID.getBytes(UTF_8);
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                body[random.nextInt(body.length)] = alphabet[random.nextInt(alphabet.length)];
            }
            try {
                bind(body);
            } catch (ApiException refusal) {
                assertThat(refusal.status()).isEqualTo(400);
                assertThat(refusal.getMessage()).doesNotContain("java.", "jackson", "dev.nextbest");
                refused++;
            }
        }
        assertThat(refused).isBetween(15_000, 19_999);
    }
}
