package dev.nextbest.interaction.history;

import dev.nextbest.common.Sha256;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * What a digest keeps of a history row. The time stands beside the hash, so that a purged row can still be shown to
 * have been old enough.
 *
 * @param sha256 of the row as PostgreSQL's {@code record_send} gives it
 */
@SuppressWarnings("ArrayRecordComponent") // Compared only through ORDER.
public record RowHash(long epochMillis, byte[] sha256) {

    public static final int BYTES = Long.BYTES + 32;

    private static final Comparator<RowHash> ORDER = Comparator.comparing(RowHash::sha256, Arrays::compareUnsigned);

    /** The digest of a batch. A table has no order, so the rows are sorted by their hashes. */
    public static byte[] digest(List<RowHash> rows) {
        ByteBuffer packed = ByteBuffer.allocate(rows.size() * BYTES);
        rows.stream()
                .sorted(ORDER)
                .forEach(row -> packed.putLong(row.epochMillis).put(row.sha256));
        return Sha256.of(packed.array());
    }

    /** Ignores bytes that make no whole one. */
    public static List<RowHash> unpack(byte[] packed) {
        List<RowHash> rows = new ArrayList<>();
        for (ByteBuffer rest = ByteBuffer.wrap(packed); rest.remaining() >= BYTES; ) {
            rows.add(read(rest));
        }
        return rows;
    }

    public static RowHash read(ByteBuffer packed) {
        RowHash row = new RowHash(packed.getLong(), new byte[BYTES - Long.BYTES]);
        packed.get(row.sha256);
        return row;
    }

    public int checksum() {
        return ByteBuffer.wrap(sha256).getInt();
    }
}
