package dev.nextbest.files.table;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled about a file. Whatever is null is detected.
 *
 * @param headerLine 0 for a file without a header
 * @param keyColumn a name that marks the header line and the column of keys, if it occurs
 */
public record FileOptions(
        @Nullable Charset encoding,
        @Nullable Character separator,
        @Nullable Integer headerLine,
        @Nullable String sheet,
        String keyColumn) {}
