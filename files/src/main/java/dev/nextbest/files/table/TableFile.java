package dev.nextbest.files.table;

import dev.nextbest.common.error.ApiException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** A file whose format and header are known. Its rows can be read any number of times. */
public final class TableFile implements Closeable {
    public static final int MAX_COLUMNS = 1000;

    static final long MAX_UNPACKED_BYTES = 1L << 30;
    static final String SEND_A_TABLE = "Send CSV, TSV, JSON, JSON Lines, xlsx or Parquet.";

    private final Detected detected;
    private final List<String> columns;
    private final LineSource.Opener rows;
    private final LineSource.Opener lines;
    private final Closeable resources;

    TableFile(Detected detected, List<String> columns, LineSource.Opener rows, Closeable resources) {
        this(detected, columns, rows, rows, resources);
    }

    TableFile(
            Detected detected,
            List<String> columns,
            LineSource.Opener rows,
            LineSource.Opener lines,
            Closeable resources) {
        if (columns.size() > TableFile.MAX_COLUMNS) {
            throw ApiException.badRequest("The file has more than 1,000 columns.");
        }
        this.detected = detected;
        this.columns = columns;
        this.rows = rows;
        this.lines = lines;
        this.resources = resources;
    }

    /**
     * Recognises the file by its content. Throws a 400 that names the cause if it cannot be read.
     *
     * @param warnings hears of every guess and every skipped line
     */
    public static TableFile open(Path file, FileOptions options, Consumer<String> warnings) throws IOException {
        return open(file, options, warnings, MAX_UNPACKED_BYTES);
    }

    static TableFile open(Path file, FileOptions options, Consumer<String> warnings, long maxUnpackedBytes)
            throws IOException {
        FileKind kind = FileKind.of(file);
        if (kind != FileKind.GZIP && kind != FileKind.ZIP) {
            return openUnpacked(file, kind, options, warnings);
        }
        UnpackedFile unpacked = new UnpackedFile(maxUnpackedBytes);
        try {
            Detected.Compression compression = unpacked.fillFrom(file, kind, warnings);
            TableFile table = openUnpacked(unpacked.path(), FileKind.of(unpacked.path()), options, warnings);
            return new TableFile(table.detected.packedWith(compression), table.columns, table.rows, table.lines, () -> {
                try (unpacked) {
                    table.close();
                }
            });
        } catch (Throwable failure) {
            unpacked.close();
            throw failure;
        }
    }

    private static TableFile openUnpacked(Path file, FileKind kind, FileOptions options, Consumer<String> warnings)
            throws IOException {
        return switch (kind) {
            case GZIP, ZIP ->
                throw ApiException.badRequest(
                        "The file is an archive within an archive. Unpack it, and send the table or one archive of it.");
            case WORKBOOK -> Workbook.openSheet(file, options, warnings);
            case PARQUET -> ParquetFile.open(file);
            case TEXT -> {
                TextFile text = new TextFile(file, TextEncoding.detect(file, options.encoding(), warnings));
                yield JsonFile.recognises(text) ? JsonFile.open(text) : DelimitedFile.open(text, options, warnings);
            }
        };
    }

    public Detected detected() {
        return detected;
    }

    /** As the file spells them; "" for a column without a name. */
    public List<String> columns() {
        return columns;
    }

    /** Only data rows: no title, header or blank lines, and nothing that stands beside or below the table. */
    public LineSource rows() throws IOException {
        return rows.open();
    }

    /** The rows and everything around them, as the file has it. */
    public LineSource lines() throws IOException {
        return lines.open();
    }

    @Override
    public void close() throws IOException {
        resources.close();
    }
}
