package dev.nextbest.decisioning.catalog.offering.creative;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** {@code liquidjs.test.js} checks the same table against liquidjs. */
class LiquidCasesTest {
    static Stream<Arguments> cases() throws IOException {
        try (InputStream file = LiquidCasesTest.class.getResourceAsStream("/liquid-cases.json")) {
            JsonNode table = Json.MAPPER.readTree(file);
            JsonNode inputs = table.get("inputs");
            Facts facts = Facts.of(
                            inputs.get("customer"),
                            Json.object(),
                            inputs.get("context"),
                            Instant.EPOCH.atZone(ZoneOffset.UTC))
                    .about(FieldMap.of(inputs.get("offer")), FieldMap.NONE::get);
            return table.get("cases")
                    .valueStream()
                    .map(row -> Arguments.of(
                            row.get("template").asString(), row.get("expected").asString(), facts));
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void rendersAsLiquidjsDoes(String template, String expected, Facts facts) {
        assertThat(LiquidCreatives.render(LiquidCreatives.plain(template), facts))
                .isEqualTo(expected);
    }

    @Test
    void aDamagedTemplateIsRefusedOrRendered() throws IOException {
        List<Arguments> cases = cases().toList();
        Random random = new Random(1);
        for (int round = 0; round < 5000; round++) {
            Object[] row = cases.get(random.nextInt(cases.size())).get();
            StringBuilder template = new StringBuilder((String) row[0]);
            String other = cases.get(random.nextInt(cases.size())).get()[0].toString();
            int at = random.nextInt(template.length());
            int from = random.nextInt(other.length());
            template.replace(
                    at,
                    at + random.nextInt(6),
                    other.substring(from, Math.min(other.length(), from + random.nextInt(12))));
            try {
                assertThat(LiquidCreatives.plain(template.toString()).render((Facts) row[2], Json.object()))
                        .isNotNull();
            } catch (ApiException refused) {
                assertThat(refused).hasMessageStartingWith("content.body, line ");
            } catch (RuntimeException e) {
                throw new AssertionError(template.toString(), e);
            }
        }
    }
}
