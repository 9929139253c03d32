package dev.nextbest.files.table;

import dev.nextbest.common.error.ApiException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;

/** What a file is, by its content. */
enum FileKind {
    TEXT,
    WORKBOOK,
    PARQUET,
    GZIP,
    ZIP;

    /** A tar archive has its mark after the name and attributes of its first file. */
    private static final String TAR = ".{514}7573746172(00|2020)";

    private static final int MARK_BYTES = 265;

    /** By a pattern for the first bytes, in hexadecimal. */
    private static final Map<String, String> OTHER_FORMATS = Map.ofEntries(
            Map.entry("d0cf11e0", "an old Excel file (.xls), or a workbook with a password"),
            Map.entry("25504446", "a PDF"),
            Map.entry("89504e47|ffd8ff", "an image"),
            Map.entry(TAR, "a tar archive"),
            Map.entry("377abcaf271c", "a 7z archive"),
            Map.entry("526172211a07", "a RAR archive"),
            Map.entry("425a683.314159265359", "compressed with bzip2"),
            Map.entry("fd377a585a00", "compressed with xz"),
            Map.entry("28b52ffd", "compressed with zstd"),
            Map.entry("50415245(15|.{6}00)", "an encrypted Parquet file"));

    /** Throws a 400 that names a format which is known but not read. */
    static FileKind of(Path file) throws IOException {
        String start = HexFormat.of().formatHex(TextEncoding.firstBytes(file, MARK_BYTES));
        if (start.startsWith("1f8b")) {
            return GZIP;
        }
        if (start.matches("504b(0304|0506|0708).*")) {
            return ZippedTable.isOfficeFile(file) ? WORKBOOK : ZIP;
        }
        OTHER_FORMATS.forEach((mark, what) -> {
            if (start.matches("(" + mark + ").*")) {
                throw ApiException.badRequest("The file is %s. %s It may be packed with gzip or zip."
                        .formatted(what, TableFile.SEND_A_TABLE));
            }
        });
        return start.startsWith("50415231") ? PARQUET : TEXT;
    }
}
