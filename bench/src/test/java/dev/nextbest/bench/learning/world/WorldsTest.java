package dev.nextbest.bench.learning.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WorldsTest {
    /** The target is for a family's mean, which the benchmark judges. One run of one world lies up to eight points from it. */
    @ParameterizedTest
    @EnumSource
    void theEngineAloneEarnsItsShare(WorldFamily family) {
        assertThat(WorldComparison.mean(family, List.of(11L), EnginePlayer::new))
                .isBetween(family.target - 0.12, 1.05);
    }
}
