package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.table.LineSource;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The second pass: converts rows a bounded batch at a time, and notes the rejected ones. */
final class ImportBatchReader implements Closeable {
    private static final int MAX_ROWS = 2000;
    private static final int MAX_CELLS = 40_000;
    private static final int MAX_CHARACTERS = 1 << 20;

    private final LineSource source;
    private final ImportPlan plan;
    private final RejectedRows rejected = new RejectedRows();
    private long read;

    ImportBatchReader(LineSource source, ImportPlan plan) {
        this.source = source;
        this.plan = plan;
    }

    /** Empty at the end. Of two rows with one key the later stays, as it would across batches. */
    Collection<DataRow> next() throws IOException {
        Map<String, DataRow> batch = new LinkedHashMap<>();
        int maxRows = Math.min(MAX_ROWS, MAX_CELLS / Math.max(1, plan.mappings().size()));
        long characters = 0;
        while (batch.size() < maxRows && characters < MAX_CHARACTERS) {
            Line line = source.next();
            if (line == null) {
                break;
            }
            DataRow row = convert(line);
            if (row != null) {
                batch.merge(row.key(), row, DataRow::overlaidBy);
                characters += line.cells().stream()
                        .mapToInt(cell -> cell.text().length())
                        .sum();
            }
        }
        return batch.values();
    }

    long read() {
        return read;
    }

    long rejected() {
        return rejected.count();
    }

    List<ImportResult.RowError> errors() {
        return rejected.listed();
    }

    @Override
    public void close() throws IOException {
        source.close();
    }

    private @Nullable DataRow convert(Line line) {
        read++;
        return rejected.readOrReject(line, wellFormed -> plan.convert(wellFormed, read));
    }
}
