package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.files.table.Detected;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * What an import did, or would do. {@code rows} is {@code inserted + updated + rejected}.
 *
 * @param schemaId empty in a dry run for a schema that does not exist yet
 * @param errors the first 1,000 rejected rows
 * @param keyField null when the rows are numbered
 * @param sampleRows in a dry run, the first rows as they would be stored
 */
record ImportResult(
        String schemaId,
        long rows,
        long inserted,
        long updated,
        long rejected,
        List<RowError> errors,
        List<String> warnings,
        Detected detected,
        List<ImportedField> fields,
        @Nullable String keyField,
        boolean dryRun,
        List<ObjectNode> sampleRows) {

    /** @param column null when the whole row is at fault */
    record RowError(long line, @Nullable String column, String message) {
        ApiException asRefusalOfAll(long rows) {
            return ApiException.badRequest("None of the %d rows could be stored. The first error is on line %d%s: %s"
                    .formatted(rows, line, column == null ? "" : ", column " + Text.quote(column), message));
        }
    }

    record ImportedField(String name, DataType dataType) {}
}
