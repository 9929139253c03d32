package dev.nextbest.interaction.history.seal;

import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.interaction.history.RowHash;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the audit log holds of a tenant's history at one moment.
 *
 * @param rows how many it is the first to cover
 * @param digest of all batches so far, so the newest seal vouches for the whole history
 * @param purgedBefore rows from before then may have been removed by retention
 * @param erased all rows so far that went with their customers
 */
@StoredFormat("history-seal")
record Seal(long number, long rows, String digest, @Nullable Instant purgedBefore, Erased erased) {
    static final Seal NONE = new Seal(0, 0, "", null, Erased.NOTHING);
    static final String ENTITY_TYPE = "interaction_seal";

    Seal next(List<BatchDigest> batches, @Nullable Instant purging, List<RowHash> erasing) {
        String extended = digest;
        for (BatchDigest batch : batches) {
            extended = batch.extend(extended, number + 1);
        }
        Instant before =
                purging == null || (purgedBefore != null && purgedBefore.isAfter(purging)) ? purgedBefore : purging;
        return new Seal(
                number + 1,
                batches.stream().mapToLong(BatchDigest::size).sum(),
                extended,
                before,
                erased.plus(erasing));
    }

    boolean allowsTheSameGapsAs(Seal other) {
        return Objects.equals(purgedBefore, other.purgedBefore) && erased.equals(other.erased);
    }
}
