package dev.nextbest.files.table;

import dev.nextbest.files.value.Cell;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The columns of a sheet that belong to its table. The others are emptied, so that each keeps its position. */
final class TableColumns {
    private final BitSet kept = new BitSet();
    private final int keyColumn;

    private TableColumns(int start, int end, int keyColumn) {
        this.kept.set(start, end);
        this.keyColumn = keyColumn;
    }

    /**
     * Only a file with headings on both sides of an empty column is read to its end for this.
     *
     * @param named the key's column, or -1 if no heading names it
     */
    static TableColumns find(LineSource.Opener lines, Header header, List<Line> sample, int named) throws IOException {
        List<ColumnBlock> blocks = ColumnBlock.allIn(header, sample);
        if (blocks.isEmpty()) {
            return new TableColumns(0, header.names().size(), 0);
        }
        ColumnBlock main = mainBlock(blocks, sample, named);
        TableColumns columns = new TableColumns(main.start(), main.end(), main.contains(named) ? named : main.start());
        List<BlockSurvey> others = BlockSurvey.ofAllBut(main, blocks);
        if (!others.isEmpty()) {
            columns.survey(lines, header, columns.shapeOf(sample), others);
            columns.join(others, main, header);
        }
        columns.addIndex(sample);
        return columns;
    }

    /** The position after the last column. */
    int end() {
        return kept.length();
    }

    int firstOutside() {
        return kept.nextClearBit(0);
    }

    boolean has(int column) {
        return kept.get(column);
    }

    List<String> names(Header header) {
        return IntStream.range(0, end())
                .mapToObj(i -> has(i) ? header.names().get(i) : "")
                .toList();
    }

    TableShape shapeOf(List<Line> sample) {
        return new TableShape(sample.stream().map(this::crop).toList(), keyColumn, end());
    }

    /** The very same line if it has no cell outside the table. */
    Line crop(Line line) {
        int size = line.cells().size();
        if (firstOutside() >= size) {
            return line;
        }
        List<Cell> cells = new ArrayList<>();
        for (int i = 0; i < Math.min(size, end()); i++) {
            cells.add(has(i) ? line.cell(i) : Cell.EMPTY);
        }
        return Line.of(line.number(), cells);
    }

    /** The key's, or else the first that most lines fill, or else the fullest. */
    private static ColumnBlock mainBlock(List<ColumnBlock> blocks, List<Line> sample, int named) {
        return blocks.stream()
                .filter(block -> block.contains(named))
                .findFirst()
                .orElseGet(() -> blocks.stream()
                        .filter(block -> Line.mostlyFill(sample, block.start()))
                        .findFirst()
                        .orElseGet(() -> blocks.stream()
                                .max(Comparator.comparingInt(block -> sample.stream()
                                        .mapToInt(block::filledIn)
                                        .sum()))
                                .orElseThrow()));
    }

    private void survey(LineSource.Opener lines, Header header, TableShape shape, List<BlockSurvey> others)
            throws IOException {
        try (LineSource source = lines.open()) {
            for (Line line = source.next(); line != null; line = source.next()) {
                Interrupts.check();
                if (line.number() > header.line() && !observe(line, shape, others)) {
                    return;
                }
            }
        }
    }

    /** False at the header of a second table, whose rows would make the main one seem longer. */
    private boolean observe(Line line, TableShape shape, List<BlockSurvey> others) {
        Line own = crop(line);
        if (own.isBlank()) {
            others.forEach(other -> other.observeGap(line));
        } else if (shape.isRow(own)) {
            others.forEach(other -> other.observeRow(line));
        } else {
            return !shape.couldBeHeadings(own) || shape.resemblesRow(shape.match(own));
        }
        return true;
    }

    private void join(List<BlockSurvey> others, ColumnBlock main, Header header) {
        List<ColumnBlock> beside = new ArrayList<>();
        for (BlockSurvey other : others) {
            ColumnBlock block = other.block();
            if (other.standsBeside(main, header)) {
                beside.add(block);
            } else {
                kept.set(Math.min(block.start(), main.start()), Math.max(block.end(), main.end()));
            }
        }
        beside.forEach(block -> kept.clear(block.start(), block.end()));
    }

    /** A data frame's index stands directly to the left, and has no heading. */
    private void addIndex(List<Line> sample) {
        for (int i = kept.nextSetBit(0) - 1; i >= 0 && Line.mostlyFill(sample, i); i--) {
            kept.set(i);
        }
    }
}
