package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.ImportNotes;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.files.table.Interrupts;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.table.LineSource;
import dev.nextbest.files.table.TableFile;
import java.io.IOException;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;

/** The first pass: reads the whole file and stores nothing, so that types hold for every row. */
final class ImportPlanner {
    private static final int PROGRESS_ROWS = 20_000;

    private final TableFile table;
    private final Optional<DataSchema> existing;
    private final ImportOptions options;
    private final ZoneId zone;
    private final Consumer<String> warnings;

    ImportPlanner(
            TableFile table,
            Optional<DataSchema> existing,
            ImportOptions options,
            ZoneId zone,
            Consumer<String> warnings) {
        this.table = table;
        this.existing = existing;
        this.options = options;
        this.zone = zone;
        this.warnings = warnings;
    }

    ImportPlan plan(LongConsumer rowsRead) throws IOException {
        List<SourceColumn> columns = SourceColumn.allOf(table, existing, options, warnings);
        Optional<SourceColumn> key = options.keyColumn(existing).map(name -> requireKey(name, columns));
        long rows = profile(columns, key, rowsRead);
        ColumnTyping typing = new ColumnTyping(columns, options, table.detected(), zone, warnings);
        List<ColumnTyping.Mapping> mappings = columns.stream()
                .filter(column -> column.named() || !column.profile().isEmpty() || column.isKey())
                .map(typing::map)
                .toList();
        DataSchema schema = schemaFor(mappings);
        requireColumns(schema, mappings);
        return new ImportPlan(
                schema.withNotes(notesFor(schema, mappings)),
                mappings,
                schema.key().orElse(null),
                options.blank(),
                rows);
    }

    /** Rows that will be rejected anyway have no say in the types. */
    private long profile(List<SourceColumn> columns, Optional<SourceColumn> key, LongConsumer rowsRead)
            throws IOException {
        long rows = 0;
        try (LineSource source = table.rows()) {
            for (Line line = source.next(); line != null; line = source.next()) {
                if (line.problem() == null
                        && (key.isEmpty() || !line.cell(key.get().index()).isEmpty())) {
                    for (SourceColumn column : columns) {
                        column.observe(line);
                    }
                }
                if (++rows % PROGRESS_ROWS == 0) {
                    Interrupts.check();
                    rowsRead.accept(rows);
                }
            }
        }
        if (rows == 0) {
            throw ApiException.badRequest(
                    "The file has no rows below its header. With curl, use --data-binary: -d removes the line ends.");
        }
        return rows;
    }

    private static SourceColumn requireKey(String name, List<SourceColumn> columns) {
        String names = columns.stream().limit(30).map(SourceColumn::name).collect(Collectors.joining(", "));
        return columns.stream()
                .filter(column -> Text.fold(column.name()).equals(Text.fold(name)))
                .findFirst()
                .orElseThrow(() -> ApiException.badRequest(
                        columns.isEmpty()
                                ? "The file has no rows."
                                : "The file has no column %s to identify its rows by. Name one with key=COLUMN, or number the rows with key=@row. The columns are: %s."
                                        .formatted(Text.quote(name), names)));
    }

    private DataSchema schemaFor(List<ColumnTyping.Mapping> mappings) {
        DataSchema base = existing.orElseGet(() -> DataSchema.toInfer(options.name()));
        Map<String, SchemaField> fields = new LinkedHashMap<>();
        base.fields().forEach(field -> fields.put(field.name(), field));
        for (ColumnTyping.Mapping mapping : mappings) {
            if (fields.put(mapping.field().name(), mapping.field()) == null
                    && !base.fields().isEmpty()) {
                warnings.accept("The field %s was added to the schema."
                        .formatted(Text.quote(mapping.field().name())));
            }
        }
        if (fields.size() > DataSchema.MAX_FIELDS) {
            throw ApiException.badRequest("With this file's columns the schema would have more than 1,000 fields.");
        }
        return base.withFields(List.copyOf(fields.values()));
    }

    private static ImportNotes notesFor(DataSchema schema, List<ColumnTyping.Mapping> mappings) {
        ImportNotes notes = schema.importNotes();
        for (ColumnTyping.Mapping mapping : mappings) {
            SourceColumn column = mapping.column();
            SchemaField field = mapping.field();
            if (column.isKey()) {
                notes = notes.withArtifacts(
                        column.cleaner().found(field.dataType().textual()).keySet());
            }
            if (schema.inferred() && column.asked() != null) {
                notes = notes.confirming(field.name());
            } else if (schema.inferred() && column.known() == null && field.dataType() == DataType.BOOLEAN) {
                notes = notes.spelling(field.name(), column.profile().booleanWords());
            }
        }
        return notes;
    }

    private static void requireColumns(DataSchema schema, List<ColumnTyping.Mapping> mappings) {
        Set<String> inFile =
                mappings.stream().map(mapping -> mapping.field().name()).collect(Collectors.toSet());
        for (SchemaField field : schema.fields()) {
            if (!field.isNullable() && field.defaultValue() == null && !inFile.contains(field.name())) {
                throw ApiException.badRequest(
                        "The file has no column %s, which the schema requires.".formatted(Text.quote(field.name())));
            }
        }
    }
}
