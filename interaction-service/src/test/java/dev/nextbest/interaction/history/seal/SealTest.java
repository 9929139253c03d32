package dev.nextbest.interaction.history.seal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.interaction.history.RowHash;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SealTest {
    private static final Instant NOW = Instant.parse("2026-03-01T00:00:00Z");

    private final Random random = new Random(1);
    private final BatchDigest first = new BatchDigest(new UUID(0, 1), 3, NOW, "aa");
    private final BatchDigest second = new BatchDigest(new UUID(0, 2), 4, NOW, "bb");

    private static Seal after(Seal before, BatchDigest... batches) {
        return before.next(List.of(batches), null, List.of());
    }

    private List<RowHash> rows(int count) {
        byte[] packed = new byte[count * RowHash.BYTES];
        random.nextBytes(packed);
        return RowHash.unpack(packed);
    }

    @Test
    void theNewestSealVouchesForEveryBatchAndItsPlace() {
        Seal both = after(Seal.NONE, first, second);

        assertThat(both.rows()).isEqualTo(7);
        assertThat(Stream.of(
                                both,
                                after(Seal.NONE, second),
                                after(Seal.NONE, second, first),
                                after(after(Seal.NONE, first), second),
                                after(Seal.NONE, new BatchDigest(first.id(), 2, NOW, "aa"), second),
                                after(Seal.NONE, new BatchDigest(first.id(), 3, NOW.minusMillis(1), "aa"), second),
                                after(Seal.NONE, new BatchDigest(first.id(), 3, NOW, "ab"), second))
                        .map(Seal::digest))
                .doesNotHaveDuplicates();
    }

    @Test
    void whatRetentionMayHaveRemovedNeverShrinks() {
        Seal purged = Seal.NONE.next(List.of(), NOW, List.of());

        assertThat(purged.next(List.of(), NOW.minusSeconds(1), List.of()).purgedBefore())
                .isEqualTo(NOW);
        assertThat(after(purged, first).allowsTheSameGapsAs(purged)).isTrue();
        assertThat(purged.next(List.of(), NOW.plusSeconds(1), List.of()).allowsTheSameGapsAs(purged))
                .isFalse();
        assertThat(purged.next(List.of(), null, rows(1)).allowsTheSameGapsAs(purged))
                .isFalse();
    }

    @Test
    void theOrderOfRowsChangesNeitherADigestNorASumOfErasures() {
        for (int run = 0; run < 100; run++) {
            List<RowHash> rows = rows(2 + random.nextInt(20));
            List<RowHash> shuffled = new ArrayList<>(rows);
            Collections.shuffle(shuffled, random);
            List<RowHash> allButOne = shuffled.subList(1, rows.size());

            assertThat(RowHash.digest(shuffled))
                    .isEqualTo(RowHash.digest(rows))
                    .isNotEqualTo(RowHash.digest(allButOne));
            assertThat(Erased.NOTHING.plus(allButOne).plus(shuffled.subList(0, 1)))
                    .isEqualTo(Erased.NOTHING.plus(rows));
            assertThat(Erased.NOTHING.plus(allButOne).plus(rows(1))).isNotEqualTo(Erased.NOTHING.plus(rows));
        }
    }
}
