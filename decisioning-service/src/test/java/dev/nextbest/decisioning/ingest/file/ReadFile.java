package dev.nextbest.decisioning.ingest.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.files.table.Detected;
import dev.nextbest.files.table.TableFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Both passes of an import, without a database. */
record ReadFile(
        List<JsonNode> rows,
        Map<String, DataType> types,
        List<ImportResult.RowError> errors,
        List<String> warnings,
        Detected detected,
        ImportPlan plan) {
    static ReadFile of(String text, String... parameters) {
        return of(text.getBytes(UTF_8), parameters);
    }

    static ReadFile of(byte[] content, String... parameters) {
        return of(Optional.empty(), content, parameters);
    }

    /** Another file for the schema that this one made. */
    ReadFile then(String text, String... parameters) {
        return of(Optional.of(plan.schema()), text.getBytes(UTF_8), parameters);
    }

    private static ReadFile of(Optional<DataSchema> existing, byte[] content, String... parameters) {
        ImportOptions options = ImportOptions.parse(Stream.of(parameters)
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
        try {
            Path file = Files.write(Files.createTempFile("import", null), content);
            try {
                return read(file, existing, options);
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<String> column(String name) {
        return rows.stream().map(row -> row.path(name).asString("")).toList();
    }

    List<Long> rejectedLines() {
        return errors.stream().map(ImportResult.RowError::line).toList();
    }

    private static ReadFile read(Path file, Optional<DataSchema> existing, ImportOptions options) throws IOException {
        ImportWarnings warnings = new ImportWarnings();
        try (TableFile table = TableFile.open(file, options.forFile(options.keyColumn(existing)), warnings)) {
            ImportPlan plan = new ImportPlanner(table, existing, options, ZoneOffset.UTC, warnings).plan(rows -> {});
            try (ImportBatchReader batches = new ImportBatchReader(table.rows(), plan)) {
                List<JsonNode> rows = new ArrayList<>();
                for (Collection<DataRow> batch = batches.next(); !batch.isEmpty(); batch = batches.next()) {
                    batch.forEach(row -> rows.add(Json.parse(Json.write(row.data()))));
                }
                Map<String, DataType> types = plan.schema().fields().stream()
                        .collect(Collectors.toMap(SchemaField::name, SchemaField::dataType));
                return new ReadFile(rows, types, batches.errors(), warnings.toList(), table.detected(), plan);
            }
        }
    }
}
