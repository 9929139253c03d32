package dev.nextbest.files.table;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The lines below a header that have something in the table's columns, other than units or the header again. */
final class BodyLines implements Closeable {
    private static final Pattern UNIT =
            Pattern.compile("(?i)|-|\\[\\D*]|\\(\\D*\\)|[%$€£]|eur|usd|gbp|kg|km|years|months|days|pcs");

    private final LineSource source;
    private final TableLayout layout;
    private final LeftOut leftOut;
    private final Deque<BodyLine> ahead = new ArrayDeque<>();
    private long previous;
    private boolean started;
    private boolean ended;

    BodyLines(LineSource source, TableLayout layout, LeftOut leftOut) {
        this.source = source;
        this.layout = layout;
        this.leftOut = leftOut;
    }

    @Nullable
    BodyLine next() throws IOException {
        return ahead.isEmpty() ? read() : ahead.remove();
    }

    /** The lines that come next, or fewer at the end. */
    List<BodyLine> peek(int count) throws IOException {
        while (ahead.size() < count) {
            BodyLine line = read();
            if (line == null) {
                break;
            }
            ahead.add(line);
        }
        return List.copyOf(ahead);
    }

    @Override
    public void close() throws IOException {
        source.close();
    }

    private @Nullable BodyLine read() throws IOException {
        boolean afterGap = false;
        boolean afterHeader = false;
        for (Line whole = nextLine(); whole != null; whole = nextLine()) {
            Line own = layout.columns().crop(whole);
            afterGap |= layout.skipsBlankLines() && whole.number() > previous + 1;
            previous = whole.number();
            if (own.isBlank() || (own.extent() == 1 && own.cell(0).text().equals("```"))) {
                afterGap = true;
            } else if (layout.repeatsHeader(own)) {
                leftOut.repeatedHeader();
                afterHeader = true;
            } else if (!skipUnits(own)) {
                return new BodyLine(own, whole, afterGap, afterHeader);
            }
            leftOut.beside(whole, layout.columns());
            Interrupts.check();
        }
        return null;
    }

    private @Nullable Line nextLine() throws IOException {
        Line line = ended ? null : source.next();
        while (line != null && line.number() <= layout.header().line()) {
            if (line.number() == layout.header().line()) {
                leftOut.beside(line, layout.columns());
                previous = line.number();
            }
            line = source.next();
        }
        ended = line == null;
        return line;
    }

    private boolean skipUnits(Line line) {
        boolean units = !started
                && layout.columns().end() > 1
                && line.problem() == null
                && line.cells().stream()
                        .allMatch(cell -> UNIT.matcher(cell.text()).matches());
        started = true;
        if (units) {
            leftOut.units(line.number());
        }
        return units;
    }
}
