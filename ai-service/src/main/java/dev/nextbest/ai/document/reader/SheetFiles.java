package dev.nextbest.ai.document.reader;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.files.table.FileOptions;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.table.LineSource;
import dev.nextbest.files.table.TableFile;
import dev.nextbest.files.table.Workbook;
import dev.nextbest.files.value.Cell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Reads CSV and workbooks as an import of customers does. */
final class SheetFiles {
    private static final FileOptions OPTIONS = new FileOptions(null, null, null, null, "name");

    private SheetFiles() {}

    static List<Document.DocumentPage> pages(Path file, DocumentFormat format) throws IOException {
        PageCollector pages = new PageCollector();
        if (format == DocumentFormat.XLSX) {
            try (Workbook workbook = Workbook.open(file)) {
                for (String sheet : workbook.sheetNames()) {
                    readSheet(workbook, sheet, pages);
                }
            }
        } else {
            try (TableFile table = TableFile.open(file, OPTIONS, warning -> {})) {
                read(table, pages);
            }
            pages.endPage();
        }
        return pages.all();
    }

    /** A sheet without a table, such as a cover, is an empty page and no reason to refuse the workbook. */
    private static void readSheet(Workbook workbook, String sheet, PageCollector pages) throws IOException {
        try {
            Optional<TableFile> table = workbook.tableOn(sheet, OPTIONS);
            if (table.isPresent()) {
                read(table.get(), pages);
            }
        } catch (ApiException refusal) {
            throw new ApiException(refusal.status(), "Sheet %s: %s".formatted(Text.quote(sheet), refusal.getMessage()));
        }
        pages.endPage();
    }

    private static void read(TableFile table, PageCollector pages) throws IOException {
        String separator = Objects.toString(table.detected().separator(), " | ");
        add(pages, table.columns(), separator);
        long last = Long.MAX_VALUE;
        try (LineSource lines = table.rows()) {
            for (Line line = lines.next(); line != null; line = lines.next()) {
                if (line.problem() != null) {
                    throw ApiException.badRequest(
                            "Line %d cannot be read. %s".formatted(line.number(), line.problem()));
                }
                last = line.number();
                add(pages, line.cells().stream().map(Cell::text).toList(), separator);
            }
        }
        addRest(table, last, pages);
    }

    /** A document's terms may stand below its table, and so may a second table. */
    private static void addRest(TableFile table, long last, PageCollector pages) throws IOException {
        pages.endTable();
        try (LineSource lines = table.lines()) {
            for (Line line = lines.next(); line != null; line = lines.next()) {
                if (line.number() > last) {
                    String text = StringUtils.stripEnd(
                            line.cells().stream().map(Cell::text).collect(Collectors.joining(" | ")), " |");
                    pages.count(text.length() + 1);
                    pages.addLine(text);
                }
            }
        }
    }

    private static void add(PageCollector pages, List<String> cells, String separator) {
        String line = String.join(separator, cells);
        pages.count(line.length() + 1);
        pages.addRow(cells, line);
    }
}
