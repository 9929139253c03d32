package dev.nextbest.decisioning.core.statistics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WeightedRateTest {
    /** Half of the customers like the choice and mostly get it; the others seldom do. Its true rate is 0.25. */
    private static boolean everMisses(long seed, double truth) {
        RandomGenerator random = new SplittableRandom(seed);
        WeightedRate rate = new WeightedRate();
        for (int trial = 1; trial <= 5000; trial++) {
            boolean likes = random.nextBoolean();
            double chance = likes ? 0.98 : 0.02;
            rate.contended(chance, 1);
            if (random.nextDouble() < chance) {
                rate.drawn(chance, random.nextDouble() < (likes ? 0.45 : 0.05), 0);
            }
            if (trial % 50 == 0 && !rate.sequential().covers(truth)) {
                return true;
            }
        }
        return false;
    }

    @Test
    void theIntervalHoldsTheRateOfEveryoneAtEveryLookAndNotThatOfThoseWhoGotIt() {
        assertThat(LongStream.range(0, 200)
                        .filter(seed -> everMisses(seed, 0.25))
                        .count())
                .isLessThanOrEqualTo(10);
        assertThat(LongStream.range(0, 20)
                        .filter(seed -> everMisses(seed, 0.44))
                        .count())
                .isGreaterThan(17);
    }
}
