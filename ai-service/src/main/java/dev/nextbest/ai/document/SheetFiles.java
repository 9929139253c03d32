package dev.nextbest.ai.document;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.spelling.Cell;
import dev.nextbest.common.tabular.FileOptions;
import dev.nextbest.common.tabular.Line;
import dev.nextbest.common.tabular.LineSource;
import dev.nextbest.common.tabular.Table;
import dev.nextbest.common.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads CSV and workbooks as an import of customers does. */
final class SheetFiles {
    private SheetFiles() {}

    static List<Document.DocumentPage> pages(Path file, DocumentFormat format) throws IOException {
        Pages pages = new Pages();
        for (String sheet : format == DocumentFormat.XLSX ? Table.sheetNames(file) : List.of("")) {
            try (Table table = open(file, sheet)) {
                if (table != null) {
                    read(table, pages);
                }
            } catch (ApiException refusal) {
                throw sheet.isEmpty()
                        ? refusal
                        : new ApiException(
                                refusal.status(), "Sheet %s: %s".formatted(Text.quote(sheet), refusal.getMessage()));
            }
            pages.endPage();
        }
        return pages.all();
    }

    /** Null for a sheet without a table, such as a cover, which is no reason to refuse the workbook. */
    private static @Nullable Table open(Path file, String sheet) throws IOException {
        try {
            return Table.open(
                    file, new FileOptions(null, null, null, sheet.isEmpty() ? null : sheet, "name"), warning -> {});
        } catch (ApiException noTable) {
            if (sheet.isEmpty() || noTable.status() != 400 || Table.isDamage(noTable)) {
                throw noTable;
            }
            return null;
        }
    }

    private static void read(Table table, Pages pages) throws IOException {
        String separator = Objects.toString(table.detected().separator(), " | ");
        add(pages, table.columns(), separator);
        try (LineSource lines = table.rows()) {
            for (Line line = lines.next(); line != null; line = lines.next()) {
                if (line.problem() != null) {
                    throw ApiException.badRequest(
                            "Line %d cannot be read. %s".formatted(line.number(), line.problem()));
                }
                add(pages, line.cells().stream().map(Cell::text).toList(), separator);
            }
        }
    }

    private static void add(Pages pages, List<String> cells, String separator) {
        String line = String.join(separator, cells);
        pages.count(line.length() + 1);
        pages.addRow(cells, line);
    }
}
