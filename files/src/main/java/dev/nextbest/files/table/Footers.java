package dev.nextbest.files.table;

import dev.nextbest.files.value.Cell;

/** Judges the lines at the end of a table. In doubt a line is a row, to be stored or to be rejected by its number. */
final class Footers {
    /** What stands directly above a line. */
    enum Above {
        ROW,
        GAP_OR_NOTE,
        TOTAL
    }

    private final TableLayout layout;
    private final TableShape shape;

    Footers(TableLayout layout) {
        this.layout = layout;
        this.shape = layout.shape();
    }

    /** Cheap enough for every line. Only such a line can be a footer. */
    boolean isDoubtful(Line line) {
        if (!shape.keyFits(line) || !shape.isComplete(line)) {
            return true;
        }
        String first = line.first().text();
        return !CellKind.hasDigit(first) && (Labels.isTotal(first) || first.endsWith(":"));
    }

    /** A total that cannot be a row, wherever it stands. */
    boolean isSubtotal(Line line) {
        return !shape.keyFits(line)
                && Labels.isTotal(line.first().text())
                && shape.match(line).texts() == 0;
    }

    /** Asked of the line directly above another table. */
    boolean isTitle(Line line) {
        return line.filled() == 1 && !CellKind.hasDigit(line.first().text());
    }

    boolean separatesTables(Line line) {
        return isTitle(line) || Labels.isTotal(line.first().text());
    }

    boolean isTotal(Line line, Above above) {
        String label = line.first().text();
        if (!Labels.isStatistic(label)) {
            return false;
        }
        boolean onlyNumbers =
                shape.match(line).texts() <= (label.equals(shape.key(line)) || Labels.isTotal(label) ? 0 : 1);
        if (!shape.keyFits(line)) {
            return onlyNumbers || Labels.isTotal(label);
        }
        if (!label.equals(shape.key(line))) {
            return onlyNumbers && Labels.isTotal(label) && !shape.isComplete(line);
        }
        return onlyNumbers
                && (Labels.isTotal(label) || above == Above.TOTAL || (!shape.isComplete(line) && above != Above.ROW));
    }

    /** @param rowsAbove the number of rows in the table */
    boolean isFooter(BodyLine body, Above above, long rowsAbove) {
        Line line = body.own();
        if (line.problem() != null || isBrokenRow(body, above)) {
            return false;
        }
        TableShape.Match match = shape.match(line);
        if (shape.key(line).isEmpty()) {
            return !isRowWithoutKey(line, match, above);
        }
        return shape.keyFits(line)
                ? isFooterDespiteKey(line, match, above, rowsAbove)
                : !isRowDespiteKey(line, match, above);
    }

    /** In CSV a note is shorter than a row too, and may hold a comma, but it reads as a sentence. */
    private boolean isBrokenRow(BodyLine body, Above above) {
        Line line = body.own();
        if (layout.overflows(body.whole())) {
            return above == Above.ROW || !isSentence(line.first());
        }
        return above == Above.ROW
                && layout.isCutShort(body.whole())
                && !isSentence(line.first())
                && !(shape.keyColumn() == 0 && shape.keys().isPhrase(shape.key(line)));
    }

    private boolean isRowWithoutKey(Line line, TableShape.Match match, Above above) {
        if (!shape.resemblesRow(match) || Labels.isNote(line.first().text())) {
            return false;
        }
        // Where all columns are numbers, a row of sums differs from a row only by its place.
        return match.texts() > 0 || (!shape.hasText() && match.fits() > 1 && above == Above.ROW);
    }

    private boolean isFooterDespiteKey(Line line, TableShape.Match match, Above above, long rowsAbove) {
        String key = shape.key(line);
        if (shape.hasOnlyKeys() || (shape.resemblesRow(match) && match.texts() > 0 && !key.endsWith(":"))) {
            return false;
        }
        boolean countOfRows = match.texts() == 0 && shape.hasText() && key.equals(Long.toString(rowsAbove));
        boolean remark = match.isEmpty()
                && (above == Above.TOTAL
                        || (above != Above.ROW
                                && KeyShape.words(key) > shape.keys().words()));
        return countOfRows || remark || (Labels.isNote(key) && (key.endsWith(":") || !shape.resemblesRow(match)));
    }

    private boolean isRowDespiteKey(Line line, TableShape.Match match, Above above) {
        String key = shape.key(line);
        if (Labels.isNote(key) && (match.fits() < 2 || key.endsWith(":") || match.misfits() > 0)) {
            return false;
        }
        if (shape.resemblesRow(match)) {
            boolean sums = match.texts() == 0 && shape.hasText() && !KeyShape.hasLetter(key);
            return !sums && (above == Above.ROW || match.misfits() + match.strays() == 0 || match.fits() > 1);
        }
        if (shape.keys().isPhrase(key)) {
            return false;
        }
        return match.isEmpty()
                ? above == Above.ROW && (shape.hasOnlyKeys() || (CellKind.hasDigit(key) && KeyShape.hasLetter(key)))
                : KeyShape.hasLetter(key) && (above == Above.ROW || match.fits() > 0);
    }

    private static boolean isSentence(Cell cell) {
        return Labels.isNote(cell.text()) || KeyShape.words(cell.text()) > 3;
    }
}
