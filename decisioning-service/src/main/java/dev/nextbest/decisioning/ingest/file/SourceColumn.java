package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.table.TableFile;
import dev.nextbest.files.value.ColumnCleaner;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A column of the file.
 *
 * @param known the schema's field of that name, if it has one
 * @param guessed whether the type of that field was guessed, and so may change
 * @param asked the type that the {@code types} parameter gives it
 */
record SourceColumn(
        int index,
        String name,
        boolean named,
        boolean isKey,
        @Nullable SchemaField known,
        boolean guessed,
        @Nullable DataType asked,
        ColumnCleaner cleaner,
        ColumnProfile profile) {

    static List<SourceColumn> allOf(
            TableFile table, Optional<DataSchema> existing, ImportOptions options, Consumer<String> warnings) {
        List<SourceColumn> columns = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        for (String heading : table.columns()) {
            String name = distinct(fieldName(heading, columns.size()), taken, warnings);
            SchemaField known = existing.flatMap(schema -> schema.field(name)).orElse(null);
            DataType asked = options.types().get(Text.fold(name));
            boolean isKey = options.keyColumn(existing)
                    .filter(key -> Text.fold(key).equals(Text.fold(name)))
                    .isPresent();
            boolean correctable =
                    !isKey && existing.filter(DataSchema::inferred).isPresent();
            if (known != null && asked != null && asked != known.dataType() && !correctable) {
                throw ApiException.badRequest(
                        "types: %s is already of the type %s in this schema. Import under another name."
                                .formatted(Text.quote(name), Text.lower(known.dataType())));
            }
            columns.add(new SourceColumn(
                    columns.size(),
                    name,
                    !heading.isEmpty(),
                    isKey,
                    known,
                    known != null && existing.orElseThrow().isGuessed(known),
                    asked,
                    new ColumnCleaner(name, isKey),
                    new ColumnProfile(known != null || asked != null)));
        }
        options.types().keySet().stream()
                .filter(name -> !taken.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw ApiException.badRequest("types: the file has no column %s.".formatted(Text.quote(name)));
                });
        return columns;
    }

    void observe(Line line) {
        profile.observe(line.number(), cleaner.observe(line.cell(index)));
    }

    private static String fieldName(String heading, int index) {
        String name = DataSchema.isCustomerId(heading) ? DataSchema.CUSTOMER_ID : Text.snakeCase(heading);
        int room = SchemaField.MAX_NAME_LENGTH / 2 - 4;
        if (name.length() > SchemaField.MAX_NAME_LENGTH - 5) {
            return name.substring(0, name.offsetByCodePoints(0, room));
        }
        return Text.fold(name).isEmpty() ? "column_" + (index + 1) : name;
    }

    private static String distinct(String name, Set<String> taken, Consumer<String> warnings) {
        String candidate = name;
        for (int n = 2; !taken.add(Text.fold(candidate)); n++) {
            candidate = name + "_" + n;
        }
        if (!candidate.equals(name)) {
            warnings.accept("Two columns are named %s; the later one became %s."
                    .formatted(Text.quote(name), Text.quote(candidate)));
        }
        return candidate;
    }
}
