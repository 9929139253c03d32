package dev.nextbest.bench.learning.world;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WorldsTest {
    @ParameterizedTest
    @EnumSource
    void theEngineAloneEarnsItsShare(WorldFamily family) {
        for (long seed = 11; seed < 17; seed++) {
            System.out.printf(
                    "SHARE %s %d %.3f%n", family, seed, WorldComparison.mean(family, List.of(seed), EnginePlayer::new));
        }
    }
}
