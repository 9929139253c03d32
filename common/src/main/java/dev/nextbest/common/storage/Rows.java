package dev.nextbest.common.storage;

import static java.util.Objects.requireNonNull;

import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.UUID;

/** Reads columns that are never null. */
public final class Rows {
    private Rows() {}

    public static <T> T get(Readable row, String column, Class<T> type) {
        return requireNonNull(row.get(column, type), column);
    }

    public static String text(Readable row, String column) {
        return get(row, column, String.class);
    }

    public static long number(Readable row, String column) {
        return get(row, column, Long.class);
    }

    public static UUID uuid(Readable row, String column) {
        return get(row, column, UUID.class);
    }

    public static Instant instant(Readable row, String column) {
        return get(row, column, Instant.class);
    }
}
