package dev.nextbest.files.table;

import dev.nextbest.files.value.Cell;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** What a table's first rows have in common, by which a row of it is told from other lines. */
final class TableShape {
    private final int keyColumn;
    private final KeyShape keys;

    /** MISSING for a column that shows no kind. */
    private final List<CellKind> kinds;

    /** The columns besides the key that most rows fill. */
    private final int[] usual;

    /**
     * How a line's cells, other than the key, agree with their columns.
     *
     * @param fits values that their column could hold
     * @param texts those of them that are no number, and so no result of a formula such as SUM
     * @param misfits other values in a column of numbers or of dates
     * @param strays numbers and dates in a column of text
     */
    record Match(int fits, int texts, int misfits, int strays) {
        boolean isEmpty() {
            return fits + misfits + strays == 0;
        }
    }

    /** @param sample the first lines below the header */
    TableShape(List<Line> sample, int keyColumn, int width) {
        List<Line> rows = firstRows(sample, keyColumn);
        this.keyColumn = keyColumn;
        this.keys = KeyShape.of(rows.stream().map(this::key).toList());
        this.kinds = IntStream.range(0, width).mapToObj(i -> kindOf(rows, i)).toList();
        this.usual = IntStream.range(0, width)
                .filter(i -> i != keyColumn && Line.mostlyFill(rows, i))
                .toArray();
    }

    int keyColumn() {
        return keyColumn;
    }

    KeyShape keys() {
        return keys;
    }

    String key(Line line) {
        return line.cell(keyColumn).text();
    }

    boolean keyFits(Line line) {
        return keys.fits(key(line));
    }

    boolean hasOnlyKeys() {
        return usual.length == 0;
    }

    boolean hasText() {
        return IntStream.of(usual).anyMatch(i -> kinds.get(i) == CellKind.TEXT);
    }

    /** Whether it fills every column that most rows fill. */
    boolean isComplete(Line line) {
        for (int column : usual) {
            if (line.cell(column).isEmpty()) {
                return false;
            }
        }
        return true;
    }

    /** Whether the first line fills a usual column that the second leaves empty. */
    boolean fillsMore(Line line, Line other) {
        return IntStream.of(usual)
                .anyMatch(i -> !line.cell(i).isEmpty() && other.cell(i).isEmpty());
    }

    /** Whether the values are those of a row, whatever its key. One may be bad. */
    boolean resemblesRow(Match match) {
        int filled = match.fits() + (match.fits() > 0 ? Math.min(1, match.misfits() + match.strays()) : 0);
        return filled * 2 > usual.length;
    }

    /** A fitting key, and at most one bad value among good ones. */
    boolean isRow(Line line) {
        if (!keyFits(line) || Labels.isTotal(line.first().text())) {
            return false;
        }
        Match match = match(line);
        int bad = match.misfits() + match.strays();
        return bad == 0 ? match.fits() > 0 || hasOnlyKeys() : bad == 1 && match.fits() >= 2;
    }

    /** Cheap enough for every line: it stops at the first value that no heading would be. */
    boolean couldBeHeadings(Line line) {
        if (keys.digits() && keyFits(line)) {
            return false;
        }
        int headings = 0;
        for (Cell cell : line.cells()) {
            if (!cell.isEmpty() && !isHeading(cell.text(), headings++ == 0)) {
                return false;
            }
        }
        return headings >= 2;
    }

    Match match(Line line) {
        int fits = 0;
        int texts = 0;
        int misfits = 0;
        int strays = 0;
        for (int i = 0; i < kinds.size(); i++) {
            CellKind kind = i == keyColumn ? CellKind.MISSING : CellKind.of(line.cell(i));
            if (kind == CellKind.MISSING) {
                continue;
            }
            if (kind == kinds.get(i) || kinds.get(i) == CellKind.MISSING) {
                fits++;
                texts += kind == CellKind.NUMBER || Labels.isTotal(line.cell(i).text()) ? 0 : 1;
            } else if (kinds.get(i).typed()) {
                misfits++;
            } else {
                strays++;
            }
        }
        return new Match(fits, texts, misfits, strays);
    }

    /** Whether text has pushed a number or a date one column to the right, as an unquoted comma does. */
    boolean isShifted(Line line) {
        return IntStream.range(0, kinds.size())
                .anyMatch(i -> kinds.get(i).typed()
                        && CellKind.of(line.cell(i)) == CellKind.TEXT
                        && CellKind.of(line.cell(i + 1)) == kinds.get(i));
    }

    private static boolean isHeading(String text, boolean first) {
        return Character.isDigit(text.charAt(0))
                ? !first && text.length() == 4 && text.matches("(19|20)\\d\\d")
                : KeyShape.hasLetter(text) && text.indexOf('@') < 0;
    }

    /** Up to a total or a blank line, after which something else may begin. */
    private static List<Line> firstRows(List<Line> sample, int keyColumn) {
        int least = sample.stream().anyMatch(line -> line.filled() > 1) ? 2 : 1;
        List<Line> rows = new ArrayList<>();
        long previous = 0;
        for (Line line : sample) {
            boolean total = Labels.isTotal(line.first().text());
            if (total ? !rows.isEmpty() : rows.size() > 1 && line.number() > previous + 1) {
                break;
            }
            if (!total && line.filled() >= least && !line.cell(keyColumn).isEmpty()) {
                rows.add(line);
            }
            previous = line.number();
        }
        return rows;
    }

    private static CellKind kindOf(List<Line> rows, int column) {
        List<CellKind> seen = rows.stream()
                .map(row -> CellKind.of(row.cell(column)))
                .filter(kind -> kind != CellKind.MISSING)
                .toList();
        return seen.stream()
                .distinct()
                .filter(kind -> seen.stream().filter(kind::equals).count() * 3 >= seen.size() * 2L)
                .findFirst()
                .orElse(CellKind.MISSING);
    }
}
