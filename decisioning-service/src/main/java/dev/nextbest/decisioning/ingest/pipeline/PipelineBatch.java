package dev.nextbest.decisioning.ingest.pipeline;

import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.ingest.connector.ConnectorSource;
import dev.nextbest.files.value.ExportArtifact;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Source rows on their way into a schema. Of two with one key, the later one's fields win. */
final class PipelineBatch {
    private static final int MAX_CHARACTERS = 4 << 20;

    private final RowMapper mapper;
    private final DataPipeline.OnDelete onDelete;
    private final Map<String, DataRow> rows = new LinkedHashMap<>();
    private final Set<String> deletedKeys = new LinkedHashSet<>();
    private final List<RowCounts.RejectedRow> errors = new ArrayList<>();
    private int read;
    private int filtered;
    private int deleted;
    private long characters;

    PipelineBatch(RowMapper mapper, DataPipeline.OnDelete onDelete) {
        this.mapper = mapper;
        this.onDelete = onDelete;
    }

    boolean hasRoom(int maxRows) {
        return read < maxRows && characters < MAX_CHARACTERS;
    }

    boolean isEmpty() {
        return read == 0;
    }

    void add(ConnectorSource.SourceRow source) {
        read++;
        try {
            if (source.problem() != null) {
                errors.add(new RowCounts.RejectedRow(source.place(), null, source.problem()));
            } else if (!take(source)) {
                filtered++;
            }
        } catch (BadValueException bad) {
            errors.add(new RowCounts.RejectedRow(source.place(), bad.field(), bad.getMessage()));
        }
    }

    /** To be deleted before the {@link #rows} are written, among which such a key comes again if it was added anew. */
    Set<String> deletedKeys() {
        return deletedKeys;
    }

    Collection<DataRow> rows() {
        return rows.values();
    }

    Set<ExportArtifact> keyArtifacts() {
        return mapper.keyArtifacts();
    }

    RowCounts counts(long inserted) {
        return new RowCounts(
                read,
                inserted,
                read - filtered - deleted - errors.size() - inserted,
                filtered,
                deleted,
                errors.size(),
                errors,
                mapper.ignored(),
                List.of());
    }

    /** False if it is left out. */
    private boolean take(ConnectorSource.SourceRow source) throws BadValueException {
        return switch (source.kind()) {
            case NOTICE -> false;
            case DELETED -> onDelete == DataPipeline.OnDelete.DELETE && delete(mapper.keyToDelete(source));
            case PLAIN, EXPORTED, CAPTURED -> mapper.map(source).map(this::put).isPresent();
        };
    }

    private DataRow put(DataRow row) {
        characters += row.data().toString().length();
        return rows.merge(row.key(), row, DataRow::overlaidBy);
    }

    private boolean delete(String key) {
        rows.remove(key);
        deletedKeys.add(key);
        deleted++;
        return true;
    }
}
