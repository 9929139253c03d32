package dev.nextbest.interaction.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RateTest {
    /** The first three are worked examples of the Wilson interval. */
    @ParameterizedTest
    @CsvSource({"81, 263, 0.2553, 0.3662", "0, 20, 0, 0.1611", "1, 29, 0.0061, 0.1718", "7, 5, 0.5655, 1"})
    void hasItsWilsonInterval(long successes, long trials, double low, double high) {
        assertThat(Rate.of(successes, trials).low()).isCloseTo(low, within(1e-4));
        assertThat(Rate.of(successes, trials).high()).isCloseTo(high, within(1e-4));
    }
}
