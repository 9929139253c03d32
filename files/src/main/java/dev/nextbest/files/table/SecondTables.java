package dev.nextbest.files.table;

import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** Follows whether the lines of a pass belong to another table, which stands below the first with a header of its own. */
final class SecondTables {
    /** One row of the first table among these shows that the line above them was only a label or a bad row. */
    private static final int LINES_AHEAD = 5;

    private static final Pattern KEY_HEADING = Pattern.compile("(?is)(.*[ _])?(id|code)|.*[ _](key|number|no|nr)\\.?");

    private enum State {
        IN_FIRST,
        /** Its rows differ from those of the first table, so a row of that kind ends it. */
        IN_UNLIKE,
        /** Its rows may look like those of the first table, so only that table's header ends it. */
        IN_ALIKE
    }

    private final TableLayout layout;
    private final TableShape shape;
    private final BodyLines lines;
    private State state = State.IN_FIRST;

    SecondTables(TableLayout layout, BodyLines lines) {
        this.layout = layout;
        this.shape = layout.shape();
        this.lines = lines;
    }

    /** @param setApart whether a blank line, a title or a total stands above it */
    boolean take(BodyLine body, boolean setApart) throws IOException {
        Line line = body.own();
        if (body.afterHeader() || (state == State.IN_UNLIKE && shape.isComplete(line) && shape.isRow(line))) {
            state = State.IN_FIRST;
        }
        if (state != State.IN_ALIKE && shape.couldBeHeadings(line)) {
            State begun = begunBy(line, setApart || state != State.IN_FIRST);
            state = begun == State.IN_FIRST ? state : begun;
        }
        return state != State.IN_FIRST;
    }

    private State begunBy(Line line, boolean setApart) throws IOException {
        TableShape.Match match = shape.match(line);
        if (!setApart && match.misfits() == 0 && shape.keyFits(line)) {
            return State.IN_FIRST;
        }
        if (headsKeys(line, match, setApart)) {
            return State.IN_ALIKE;
        }
        List<Line> below = lines.peek(LINES_AHEAD).stream()
                .takeWhile(next -> !next.afterGap() && !next.afterHeader())
                .map(BodyLine::own)
                .toList();
        boolean resemblesRow = match.misfits() == 0 && shape.resemblesRow(match);
        if (below.isEmpty() || below.stream().anyMatch(next -> continuesFirst(next, line, resemblesRow))) {
            return State.IN_FIRST;
        }
        return below.get(0).filled() > 1 && isHeadedBy(line, below.get(0), setApart) ? State.IN_UNLIKE : State.IN_FIRST;
    }

    /** Whether it has a heading for keys, and is more than a label with its value. */
    private boolean headsKeys(Line line, TableShape.Match match, boolean setApart) {
        if (layout.namesKey(line)) {
            return line.filled() > 2 || shape.isComplete(line) || shape.keys().digits();
        }
        return setApart
                && match.misfits() > 0
                && KEY_HEADING.matcher(shape.key(line)).matches();
    }

    /** Under narrower headings, a row of the first table shows itself by filling columns that they lack. */
    private boolean continuesFirst(Line line, Line headings, boolean headingsResembleRow) {
        TableShape.Match match = shape.match(line);
        if (headingsResembleRow) {
            return shape.isRow(line) || (shape.resemblesRow(match) && match.misfits() + match.strays() == 0);
        }
        boolean wider = shape.fillsMore(line, headings);
        return line.problem() != null
                || (shape.isRow(line)
                        && (wider || shape.isComplete(headings) || shape.keys().digits()))
                || (wider && shape.resemblesRow(match));
    }

    /** Neither a run of sparse rows nor a row with a bad value above a total is a table. */
    private boolean isHeadedBy(Line headings, Line first, boolean setApart) {
        if (Labels.isTotal(first.first().text())) {
            return false;
        }
        int misfits = shape.match(headings).misfits();
        boolean numbersUnderText = shape.match(first).strays() > 0;
        if (!shape.keyFits(headings)) {
            return setApart || numbersUnderText || misfits > 0;
        }
        boolean couldBeRow = misfits == 0 || (misfits == 1 && shape.isComplete(headings));
        return setApart && (numbersUnderText || !couldBeRow);
    }
}
