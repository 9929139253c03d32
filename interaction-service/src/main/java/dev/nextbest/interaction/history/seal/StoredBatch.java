package dev.nextbest.interaction.history.seal;

import dev.nextbest.interaction.history.RowHash;
import dev.nextbest.interaction.history.seal.HistoryVerification.Fault;
import dev.nextbest.interaction.history.seal.HistoryVerification.Tampering;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A batch as it is now.
 *
 * @param seal null while it has none
 * @param purged what is left of the rows that retention removed
 * @param erased likewise, of those that went with their customers
 */
record StoredBatch(
        BatchDigest written,
        @Nullable Long seal,
        List<StoredBatch.Row> rows,
        List<RowHash> purged,
        List<RowHash> erased) {

    record Row(UUID id, int checksum, RowHash hash) {}

    /** @param purgedBefore older rows may be gone */
    Optional<Fault> fault(Instant purgedBefore) {
        if (rows.isEmpty() && written.newest().isBefore(purgedBefore)) {
            return Optional.empty();
        }
        List<RowHash> hashes = Stream.concat(
                        Stream.concat(rows.stream().map(Row::hash), erased.stream()),
                        purged.stream().filter(row -> row.epochMillis() < purgedBefore.toEpochMilli()))
                .toList();
        if (hashes.size() == written.size()
                && HexFormat.of().formatHex(RowHash.digest(hashes)).equals(written.digest())) {
            return damagedRow().map(id -> new Fault(Tampering.ROW_CHANGED, id, seal));
        }
        return Optional.of(new Fault(kindOf(hashes.size()), damagedRow().orElse(null), seal));
    }

    private Tampering kindOf(int found) {
        if (found == written.size()) {
            return Tampering.ROW_CHANGED;
        }
        return found > written.size() ? Tampering.ROW_ADDED : Tampering.ROW_REMOVED;
    }

    private Optional<UUID> damagedRow() {
        return rows.stream()
                .filter(row -> row.checksum() != row.hash().checksum())
                .map(Row::id)
                .findFirst();
    }
}
