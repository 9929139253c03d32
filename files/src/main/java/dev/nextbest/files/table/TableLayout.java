package dev.nextbest.files.table;

import dev.nextbest.common.text.Text;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Where the table stands among the lines of a sheet or a CSV file. */
final class TableLayout {
    private final LineSource.Opener lines;
    private final Header header;
    private final TableColumns columns;
    private final TableShape shape;
    private final boolean delimited;

    /** Whether rows have as many fields as the header, empty ones included, as when a spreadsheet saves them. */
    private final boolean padded;

    private final boolean filledBeside;
    private final int leastFields;

    /**
     * @param head the first lines that are not blank
     * @param delimited in CSV a short row has lost a field somewhere; in a sheet it just ends early
     */
    TableLayout(LineSource.Opener lines, List<Line> head, Header header, FileOptions options, boolean delimited)
            throws IOException {
        List<Line> sample = head.stream()
                .filter(line -> line.number() > header.line() && line.problem() == null)
                .toList();
        this.lines = lines;
        this.header = header;
        this.columns = TableColumns.find(lines, header, sample, header.columnOf(options.keyColumn()));
        this.shape = columns.shapeOf(sample);
        this.delimited = delimited;
        this.padded = shorterThan(header.names().size(), sample) * 2 <= sample.size();
        this.filledBeside = Line.mostlyFill(sample, columns.end());
        this.leastFields = shorterThan(header.namedWidth(), sample) * 10 <= sample.size()
                ? Math.max(header.namedWidth(), columns.end())
                : columns.end();
    }

    TableFile toTable(Detected detected, Consumer<String> warnings, Closeable resources) {
        LineSource.Opener rows = () -> {
            LeftOut leftOut = new LeftOut(warnings);
            return new TableBody(new BodyLines(lines.open(), this, leftOut), this, leftOut);
        };
        return new TableFile(detected, columns.names(header), rows, lines, resources);
    }

    Header header() {
        return header;
    }

    TableColumns columns() {
        return columns;
    }

    TableShape shape() {
        return shape;
    }

    /** A sheet has no rows where it is blank. In CSV, a jump in the numbers is a value of several lines. */
    boolean skipsBlankLines() {
        return !delimited;
    }

    boolean isCutShort(Line whole) {
        return delimited && whole.cells().size() < leastFields;
    }

    /** Whether what lies beyond the table is the row's own last value, pushed there by a separator within another. */
    boolean overflows(Line whole) {
        int end = columns.end();
        if (whole.extent() <= end) {
            return false;
        }
        boolean adjacent = !whole.cell(end).isEmpty();
        boolean extraField = whole.cells().size() > header.names().size() || (adjacent && !padded);
        return (delimited && extraField) || (adjacent && !filledBeside && shape.isShifted(whole));
    }

    /** Another export may spell the same names differently. */
    boolean repeatsHeader(Line line) {
        if (header.line() == 0 || !sameName(shape.key(line), shape.keyColumn())) {
            return false;
        }
        return IntStream.range(0, columns.end())
                .allMatch(i -> !columns.has(i) || sameName(line.cell(i).text(), i));
    }

    boolean namesKey(Line line) {
        return header.line() > 0
                && line.cells().stream().anyMatch(cell -> !cell.isEmpty() && sameName(cell.text(), shape.keyColumn()));
    }

    Line wrongWidth(Line whole) {
        int fields = whole.cells().size();
        int expected = fields > header.names().size() ? header.names().size() : leastFields;
        return Line.unreadable(
                whole.number(),
                "The row has %d fields, but the header has %d."
                        .formatted(fields, fields == expected ? columns.end() : expected));
    }

    /** The last characters are compared first, because this is asked of every row's key. */
    private boolean sameName(String text, int column) {
        String name = header.names().get(column);
        if (text.isEmpty() || name.isEmpty()) {
            return text.equals(name);
        }
        return text.regionMatches(true, text.length() - 1, name, name.length() - 1, 1)
                && Text.fold(text).equals(Text.fold(name));
    }

    private static long shorterThan(int fields, List<Line> sample) {
        return sample.stream().filter(line -> line.cells().size() < fields).count();
    }
}
