package dev.nextbest.interaction.attribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AttributionModelTest {
    private static final Instant CONVERSION = Instant.parse("2026-03-29T12:00:00Z");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LAST_TOUCH     | 14 7 0   | 0.00 0.00 100.00
            FIRST_TOUCH    | 14 7 0   | 100.00 0.00 0.00
            LINEAR         | 14 7 0   | 33.34 33.33 33.33
            TIME_DECAY     | 14 7 0   | 14.29 28.57 57.14
            POSITION_BASED | 9 8 7 0  | 40.00 10.00 10.00 40.00
            POSITION_BASED | 9 0      | 50.00 50.00
            POSITION_BASED | 9        | 100.00
            """)
    void sharesAHundred(AttributionModel model, String daysBefore, String expected) {
        List<Instant> touches = Stream.of(daysBefore.split(" "))
                .map(days -> CONVERSION.minus(Duration.ofDays(Long.parseLong(days))))
                .toList();

        assertThat(AttributionModel.split(new BigDecimal("100"), model.shares(touches, CONVERSION)))
                .map(BigDecimal::toPlainString)
                .containsExactly(expected.split(" "));
    }

    @Test
    void creditsAddUpExactlyAndEachIsWithinACentOfItsShare() {
        Random random = new Random(1);
        for (int round = 0; round < 3000; round++) {
            BigDecimal value = BigDecimal.valueOf(
                    random.nextLong(-100_000, 1_000_000_000L) >> random.nextInt(30), random.nextInt(4));
            List<Instant> touches = random.longs(1 + random.nextInt(40), 0, 30 * 86_400)
                    .mapToObj(CONVERSION::minusSeconds)
                    .sorted()
                    .toList();
            double[] shares = List.of(AttributionModel.values()).get(round % 5).shares(touches, CONVERSION);

            List<BigDecimal> credits = AttributionModel.split(value, shares);

            assertThat(credits.stream().reduce(BigDecimal.ZERO, BigDecimal::add))
                    .isEqualByComparingTo(value);
            for (int i = 0; i < shares.length; i++) {
                assertThat(credits.get(i).doubleValue()).isCloseTo(value.doubleValue() * shares[i], within(0.010001));
            }
        }
    }
}
