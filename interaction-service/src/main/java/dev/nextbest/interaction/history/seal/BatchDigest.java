package dev.nextbest.interaction.history.seal;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.storage.Rows;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.HexFormat;
import java.util.UUID;

/**
 * What was noted of some history rows as they were written.
 *
 * @param newest the latest of their timestamps
 */
record BatchDigest(UUID id, int size, Instant newest, String digest) {

    static BatchDigest read(Readable row) {
        return new BatchDigest(
                Rows.uuid(row, "id"),
                Rows.get(row, "size", Integer.class),
                Rows.instant(row, "newest"),
                HexFormat.of().formatHex(Rows.get(row, "digest", byte[].class)));
    }

    String extend(String digestSoFar, long seal) {
        return Sha256.hex(
                digestSoFar + " " + seal + " " + id + " " + size + " " + newest.toEpochMilli() + " " + digest);
    }
}
