package dev.nextbest.files.table;

import org.jspecify.annotations.Nullable;

/** How a file was read. What does not apply to its format is null. */
public record Detected(
        Format format,
        @Nullable String encoding,
        @Nullable String separator,
        @Nullable Long headerLine,
        @Nullable Compression compression) {
    Detected(Format format, @Nullable String encoding, @Nullable String separator, @Nullable Long headerLine) {
        this(format, encoding, separator, headerLine, null);
    }

    Detected packedWith(Compression packing) {
        return new Detected(format, encoding, separator, headerLine, packing);
    }

    /** The formats that can be read. */
    public enum Format {
        CSV,
        TSV,
        JSON,
        JSONL,
        XLSX,
        PARQUET
    }

    /** What the whole file was packed with. The compression inside a workbook or a Parquet file does not count. */
    public enum Compression {
        GZIP,
        ZIP
    }
}
