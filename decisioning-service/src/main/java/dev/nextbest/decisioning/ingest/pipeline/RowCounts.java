package dev.nextbest.decisioning.ingest.pipeline;

import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a pipeline's run has done so far.
 *
 * @param filtered by a node, or because the record is a notice or a deletion that is ignored
 * @param deleted the deletions that were carried out, whether or not there was such a row
 * @param errors the first hundred
 * @param ignoredColumns those that the schema does not have
 * @param warnings what was left out of a file, and is not among its rows
 */
@StoredFormat("pipeline-counts")
record RowCounts(
        @Default("0") long rows,
        @Default("0") long inserted,
        @Default("0") long updated,
        @Default("0") long filtered,
        @Default("0") long deleted,
        @Default("0") long rejected,
        @Default("[]") List<RejectedRow> errors,
        @Default("[]") List<String> ignoredColumns,
        @Default("[]") List<String> warnings) {
    static final RowCounts NONE = Binder.bindStored(Json.object(), RowCounts.class);

    private static final int MAX_LISTED = 100;

    record RejectedRow(String row, @Nullable String column, String message) {}

    /** For a run that rejected at least one row, and stored none. */
    String whyNothingWasStored() {
        RejectedRow first = errors.get(0);
        return "No row could be stored: %d of %d were rejected%s. The first is %s%s: %s"
                .formatted(
                        rejected,
                        rows,
                        filtered > 0 ? ", and the rest filtered out" : "",
                        first.row(),
                        first.column() == null ? "" : ", column " + Text.quote(first.column()),
                        first.message());
    }

    RowCounts plus(RowCounts more) {
        return new RowCounts(
                rows + more.rows,
                inserted + more.inserted,
                updated + more.updated,
                filtered + more.filtered,
                deleted + more.deleted,
                rejected + more.rejected,
                Stream.concat(errors.stream(), more.errors.stream())
                        .limit(MAX_LISTED)
                        .toList(),
                Stream.concat(ignoredColumns.stream(), more.ignoredColumns.stream())
                        .distinct()
                        .limit(MAX_LISTED)
                        .toList(),
                warnings);
    }

    RowCounts warning(List<String> all) {
        return new RowCounts(rows, inserted, updated, filtered, deleted, rejected, errors, ignoredColumns, all);
    }
}
