package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.catalog.schema.TypeChange;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.ExportArtifact;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * How a file's rows become a schema's rows.
 *
 * @param schema as it must be to hold them
 * @param key null when the rows are numbered
 */
record ImportPlan(
        DataSchema schema,
        List<ColumnTyping.Mapping> mappings,
        @Nullable SchemaField key,
        ImportOptions.Blank blank,
        long rows) {
    ImportPlan withArtifacts(List<ExportArtifact> stored) {
        return new ImportPlan(schema.withNotes(schema.importNotes().withArtifacts(stored)), mappings, key, blank, rows);
    }

    DataRow convert(Line line, long rowNumber) throws BadValueException {
        ObjectNode data = Json.object();
        for (ColumnTyping.Mapping mapping : mappings) {
            SchemaField field = mapping.field();
            Cell cell = mapping.cellIn(line);
            // It is read even so, because a row that may be new needs its required fields.
            JsonNode value = field.read(cell, mapping.format());
            if (blank == ImportOptions.Blank.CLEAR || !field.isMissing(cell)) {
                data.set(field.name(), value);
            }
        }
        return new DataRow(
                key == null ? String.valueOf(rowNumber) : DataSchema.keyOf(key, data.path(key.name())), data);
    }

    /** For the fields whose stored values have another type. Stored text is taken to be spelt as the file's is. */
    List<TypeChange> typeChangesSince(DataSchema before) {
        List<SchemaField> retyped = schema.retypedSince(before);
        return mappings.stream()
                .filter(mapping -> retyped.contains(mapping.field()))
                .map(mapping -> new TypeChange(
                        mapping.field(),
                        before.importNotes().wordsOf(mapping.field().name()),
                        mapping.format(),
                        mapping.format().zone()))
                .toList();
    }
}
