package dev.nextbest.files.table;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The data rows below a header. A line that could be a footer is held back: if a row follows, it was part of the table.
 */
final class TableBody implements LineSource {
    private static final int MAX_HELD_LINES = 200;

    private final BodyLines lines;
    private final TableLayout layout;
    private final LeftOut leftOut;
    private final Footers footers;
    private final SecondTables secondTables;
    private final Deque<BodyLine> held = new ArrayDeque<>();
    private final Deque<Line> ready = new ArrayDeque<>();
    private long heldSize;
    private long rows;
    private boolean ended;

    TableBody(BodyLines lines, TableLayout layout, LeftOut leftOut) {
        this.lines = lines;
        this.layout = layout;
        this.leftOut = leftOut;
        this.footers = new Footers(layout);
        this.secondTables = new SecondTables(layout, lines);
    }

    @Override
    public @Nullable Line next() throws IOException {
        while (ready.isEmpty() && !ended) {
            BodyLine line = lines.next();
            if (line == null) {
                ended = true;
                judgeHeld();
                leftOut.report();
            } else {
                take(line);
            }
        }
        return ready.poll();
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }

    private void take(BodyLine line) throws IOException {
        boolean started = rows > 0 || !held.isEmpty();
        if (started && secondTables.take(line, isSetApart(line))) {
            leaveOutSecondTable(line);
        } else if (footers.isDoubtful(line.own())
                || (!held.isEmpty() && Labels.isStatistic(line.own().first().text()))) {
            hold(line);
        } else {
            while (!held.isEmpty()) {
                releaseOldest();
            }
            accept(line);
        }
    }

    private boolean isSetApart(BodyLine line) {
        BodyLine above = held.peekLast();
        return line.afterGap() || (above != null && footers.separatesTables(above.own()));
    }

    private void leaveOutSecondTable(BodyLine line) throws IOException {
        BodyLine title = !line.afterGap()
                        && !held.isEmpty()
                        && footers.isTitle(held.getLast().own())
                ? held.removeLast()
                : line;
        judgeHeld();
        leftOut.secondTable(title.number());
        leftOut.secondTable(line.number());
        Interrupts.check();
    }

    private void hold(BodyLine line) {
        held.add(line);
        heldSize += line.size();
        while (held.size() > MAX_HELD_LINES || heldSize > PhysicalLines.MAX_LENGTH) {
            releaseOldest();
        }
    }

    private void releaseOldest() {
        BodyLine line = held.remove();
        heldSize -= line.size();
        if (footers.isSubtotal(line.own())) {
            leftOut.total(line.number());
        } else {
            accept(line);
        }
    }

    /** The table has ended. Each line is judged by itself, so that a row after a total is not lost with it. */
    private void judgeHeld() {
        Footers.Above above = Footers.Above.ROW;
        for (BodyLine line = held.poll(); line != null; line = held.poll()) {
            above = judge(line, above == Footers.Above.ROW && line.afterGap() ? Footers.Above.GAP_OR_NOTE : above);
        }
        heldSize = 0;
    }

    /** Returns what the line is to the next one. */
    private Footers.Above judge(BodyLine line, Footers.Above above) {
        if (footers.isTotal(line.own(), above)) {
            leftOut.total(line.number());
            return Footers.Above.TOTAL;
        }
        if (rows > 0 && footers.isFooter(line, above, rows)) {
            leftOut.footer(line.number());
            return above == Footers.Above.TOTAL ? above : Footers.Above.GAP_OR_NOTE;
        }
        accept(line);
        return Footers.Above.ROW;
    }

    private void accept(BodyLine line) {
        Line whole = line.whole();
        rows++;
        leftOut.row();
        if (whole.problem() == null && (layout.isCutShort(whole) || layout.overflows(whole))) {
            ready.add(layout.wrongWidth(whole));
        } else {
            leftOut.beside(whole, layout.columns());
            ready.add(line.own());
        }
    }
}
