package dev.nextbest.files.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.poi.ss.util.CellReference;

/** Gathers what one pass leaves out of a table, and reports it in one warning for each kind. */
final class LeftOut {
    private static final int MAX_LISTED = 8;

    private final Consumer<String> warnings;
    private final SortedMap<Integer, Range> besideByColumn = new TreeMap<>();
    private final Ranges totals = new Ranges();
    private final Ranges footers = new Ranges();
    private final Ranges secondTables = new Ranges();
    private long rows;

    private record Range(long first, long last) {
        Range with(Range other) {
            return new Range(Math.min(first, other.first), Math.max(last, other.last));
        }

        String describe(String prefix) {
            return prefix + first + (first == last ? "" : " to " + prefix + last);
        }
    }

    /** Lines with no row between them form one range. */
    private final class Ranges {
        private final List<Range> ranges = new ArrayList<>();
        private long rowsAtLast = -1;

        void add(long line) {
            Range range = new Range(line, line);
            if (ranges.size() <= MAX_LISTED) {
                ranges.add(rowsAtLast == rows ? ranges.remove(ranges.size() - 1).with(range) : range);
            }
            rowsAtLast = rows;
        }

        void report(String one, String several) {
            if (!ranges.isEmpty()) {
                boolean single = ranges.size() == 1
                        && ranges.get(0).first() == ranges.get(0).last();
                warnings.accept((single ? one : several)
                        .formatted(list(
                                ranges.stream().map(range -> range.describe("")).toList())));
            }
        }
    }

    LeftOut(Consumer<String> warnings) {
        this.warnings = warnings;
    }

    void row() {
        rows++;
    }

    void beside(Line whole, TableColumns columns) {
        for (int i = columns.firstOutside(); i < whole.cells().size(); i++) {
            if (!columns.has(i) && !whole.cell(i).isEmpty()) {
                besideByColumn.merge(i, new Range(whole.number(), whole.number()), Range::with);
            }
        }
    }

    void total(long line) {
        totals.add(line);
    }

    void footer(long line) {
        footers.add(line);
    }

    void secondTable(long line) {
        secondTables.add(line);
    }

    void units(long line) {
        warnings.accept("Line %d holds units, and was skipped.".formatted(line));
    }

    void repeatedHeader() {
        warnings.accept("A line that repeats the header was skipped.");
    }

    void report() {
        if (!besideByColumn.isEmpty()) {
            warnings.accept(
                    "What stands beside the table was left out: %s. To import a column, give it a heading and move it next to the others."
                            .formatted(list(besideByColumn.entrySet().stream()
                                    .map(LeftOut::cells)
                                    .toList())));
        }
        totals.report("Line %s is a totals row, and was skipped.", "Lines %s are totals rows, and were skipped.");
        footers.report(
                "Line %s stands below the table, and was left out.",
                "Lines %s stand below the table, and were left out.");
        secondTables.report(
                "Line %s is the header of another table, and was left out.",
                "Lines %s are another table with a header of its own, and were left out. Import it as a file of its own.");
    }

    private static String cells(Map.Entry<Integer, Range> column) {
        return column.getValue().describe(CellReference.convertNumToColString(column.getKey()));
    }

    private static String list(List<String> places) {
        return places.stream()
                .limit(MAX_LISTED)
                .collect(Collectors.joining(", ", "", places.size() > MAX_LISTED ? " and more" : ""));
    }
}
