package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.files.table.Line;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Counts the rows that an import rejects, and keeps the first of them. */
final class RejectedRows {
    private static final int MAX_LISTED = 1000;

    /** Makes something of a line that is well-formed. */
    interface Reader<T> {
        T read(Line line) throws BadValueException;
    }

    private final List<ImportResult.RowError> listed = new ArrayList<>();
    private long count;

    /** Null if the line is rejected. */
    <T> @Nullable T readOrReject(Line line, Reader<T> reader) {
        try {
            if (line.problem() == null) {
                return reader.read(line);
            }
            add(new ImportResult.RowError(line.number(), null, line.problem()));
        } catch (BadValueException bad) {
            add(new ImportResult.RowError(line.number(), bad.field(), bad.getMessage()));
        }
        return null;
    }

    long count() {
        return count;
    }

    List<ImportResult.RowError> listed() {
        return List.copyOf(listed);
    }

    private void add(ImportResult.RowError error) {
        if (++count <= MAX_LISTED) {
            listed.add(error);
        }
    }
}
