package dev.nextbest.bench.learning.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WorldsTest {
    /** A seed that the benchmark does not use. One world varies, so it may fall a little short of its family's mean. */
    @ParameterizedTest
    @EnumSource
    void theEngineAloneEarnsItsShare(WorldFamily family) {
        assertThat(WorldComparison.mean(family, List.of(11L), EnginePlayer::new))
                .isBetween(family.target - 0.03, 1.03);
    }
}
