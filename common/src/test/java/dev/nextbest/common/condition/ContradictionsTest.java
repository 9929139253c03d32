package dev.nextbest.common.condition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.json.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ContradictionsTest {

    private static final List<Operator> OPERATORS = List.of(
            Operator.EQ,
            Operator.NEQ,
            Operator.GT,
            Operator.GTE,
            Operator.LT,
            Operator.LTE,
            Operator.IN,
            Operator.NOT_IN,
            Operator.BETWEEN);

    /** With whole numbers from 0 to 5 in the conditions, the halves from -0.5 to 5.5 stand for every value. */
    @Test
    void agreesWithTryingEveryValue() {
        Random random = new Random(1);
        int contradictions = 0;
        for (int round = 0; round < 3000; round++) {
            Criterion all = Condition.allOf(Stream.generate(() -> comparison(random))
                            .limit(2 + random.nextInt(2))
                            .toList())
                    .compile("test");
            boolean nobodyPasses = IntStream.rangeClosed(-1, 11)
                    .noneMatch(halves -> all.holds(Facts.of(
                            Json.object().put("x", BigDecimal.valueOf(halves * 5L, 1)),
                            Instant.EPOCH.atZone(ZoneOffset.UTC))));

            assertThat(ContradictionFinder.requirementsOf(all).values())
                    .singleElement()
                    .satisfies(requirements -> assertThat(
                                    ContradictionFinder.excludeEveryone(requirements, ZoneOffset.UTC))
                            .as("%s", requirements)
                            .isEqualTo(nobodyPasses));
            contradictions += nobodyPasses ? 1 : 0;
        }
        assertThat(contradictions).isBetween(500, 2500);
    }

    private static Condition comparison(Random random) {
        Operator operator = OPERATORS.get(random.nextInt(OPERATORS.size()));
        int low = random.nextInt(4);
        Object value =
                OPERATORS.indexOf(operator) < 6 ? (Object) random.nextInt(6) : List.of(low, low + random.nextInt(3));
        return Condition.comparing(
                random.nextBoolean() ? "x" : "customer.X", operator, Json.MAPPER.valueToTree(value), null);
    }
}
