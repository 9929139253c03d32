package dev.nextbest.files.table;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.Dates;
import dev.nextbest.files.value.DecimalMark;
import dev.nextbest.files.value.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** @param line 0 when the file has no header */
record Header(long line, List<String> names) {
    static final int SAMPLE_LINES = 100;

    /** Up to the last column that has a name. */
    int namedWidth() {
        return line == 0
                ? names.size()
                : Line.of(line, names.stream().map(Cell::of).toList()).extent();
    }

    /** The first column of that name in any spelling, or -1. */
    int columnOf(String name) {
        String folded = Text.fold(name);
        return folded.isEmpty() ? -1 : names.stream().map(Text::fold).toList().indexOf(folded);
    }

    /** Throws a 400 if these first lines hold no header. */
    static Header in(List<Line> head, FileOptions options, Consumer<String> warnings) {
        if (head.isEmpty()) {
            throw ApiException.badRequest("The file is empty.");
        }
        Integer given = options.headerLine();
        if (given != null) {
            return given == 0 ? new Header(0, Collections.nCopies(usualWidth(head), "")) : at(given, head);
        }
        Line found = naming(options.keyColumn(), head).orElseGet(() -> firstBelowTitles(head));
        if (found.number() > head.get(0).number()) {
            warnings.accept(
                    "The header is taken from line %d, and the lines above it are skipped. If that is wrong, set headerLine=."
                            .formatted(found.number()));
        }
        return of(found);
    }

    /** Mostly numbers and dates, or many repeated values. */
    static boolean looksLikeData(Line line) {
        List<String> values = line.cells().stream()
                .map(Cell::text)
                .filter(text -> !text.isEmpty())
                .toList();
        long typed = values.stream()
                .filter(text -> Numbers.parse(text, DecimalMark.POINT).isPresent()
                        || Dates.parse(text, DateOrder.DMY).isPresent())
                .filter(text -> !text.matches("(19|20)\\d\\d"))
                .count();
        long repeated = values.size() - values.stream().distinct().count();
        return typed * 2 > values.size() || (repeated >= 3 && repeated * 4 >= values.size());
    }

    private static Header of(Line line) {
        return new Header(line.number(), line.cells().stream().map(Cell::text).toList());
    }

    private static Header at(int number, List<Line> head) {
        return head.stream()
                .filter(line -> line.number() == number && line.problem() == null)
                .findFirst()
                .map(Header::of)
                .orElseThrow(() ->
                        ApiException.badRequest("headerLine=%d is not a line with names among the file's first %d."
                                .formatted(number, SAMPLE_LINES)));
    }

    /**
     * Of the lines that hold the key's name, the fullest: a title may mention it too. None counts after one that has
     * keys below it, since a second table may have more columns.
     */
    private static Optional<Line> naming(String keyColumn, List<Line> head) {
        List<Line> naming = new ArrayList<>();
        for (int i = 0; i < head.size(); i++) {
            int column = of(head.get(i)).columnOf(keyColumn);
            if (column >= 0) {
                naming.add(head.get(i));
                if (headsKeys(head.subList(i, head.size()), column)) {
                    break;
                }
            }
        }
        return naming.stream().max(Comparator.comparingInt(Header::labels));
    }

    /** "Sorted by, customer_id" above "Created, 2026-01-31" is a title all the same. */
    private static boolean headsKeys(List<Line> lines, int column) {
        Line first = lines.get(0);
        boolean title = labels(first) < (first.first().equals(first.cell(column)) ? 2 : 3);
        return !title && lines.size() > 2 && lines.subList(1, 3).stream().allMatch(line -> holdsKey(line, column));
    }

    /** A list that explains the columns has neither such a key nor numbers and dates. */
    private static boolean holdsKey(Line line, int column) {
        String key = line.cell(column).text();
        boolean code = KeyShape.words(key) == 1 && (CellKind.hasDigit(key) || key.contains("@"));
        return code
                || (!key.isEmpty()
                        && line.filled() > 2
                        && line.cells().stream()
                                .anyMatch(cell -> CellKind.of(cell).typed()));
    }

    private static Line firstBelowTitles(List<Line> head) {
        int width = usualWidth(head);
        Line line = head.stream()
                .filter(candidate -> !isTitle(candidate, width))
                .findFirst()
                .orElse(head.get(0));
        if (line.problem() != null) {
            throw ApiException.badRequest(
                    "The header on line %d cannot be read. %s".formatted(line.number(), line.problem()));
        }
        if (looksLikeData(line)) {
            throw ApiException.badRequest(
                    "Line %d looks like data, not like column names. Say where the header is with headerLine=N, or that there is none with headerLine=0."
                            .formatted(line.number()));
        }
        return line;
    }

    /** A title, a "label: value" line, Excel's "sep=", or group names that span several columns. */
    private static boolean isTitle(Line line, int width) {
        if (line.problem() != null) {
            return false;
        }
        boolean unnamedIndex = line.cell(0).isEmpty() && labels(line) == width - 1;
        boolean sparse = labels(line) < width && labels(line) <= Math.max(2, width / 2) && !unnamedIndex;
        return sparse || line.cell(0).text().matches("(?is)sep=.?|.*:");
    }

    /** Values, not counting one that repeats its neighbour, as a merged cell does. */
    private static int labels(Line line) {
        return (int) IntStream.range(0, line.cells().size())
                .filter(i -> !line.cell(i).isEmpty() && (i == 0 || !line.cell(i).equals(line.cell(i - 1))))
                .count();
    }

    /** The widest extent that at least a fifth of the lines reach; a few overlong lines do not count. */
    private static int usualWidth(List<Line> head) {
        List<Integer> extents = head.stream()
                .map(Line::extent)
                .sorted(Comparator.reverseOrder())
                .toList();
        return extents.get(Math.min(extents.size() - 1, Math.max(1, extents.size() / 5)));
    }
}
