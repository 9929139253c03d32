package dev.nextbest.files.table;

import java.util.List;

/**
 * Tells a side table from more columns of the main one, by the rows that a block fills. A side table starts at the top
 * and has a length of its own, while a column has values throughout or here and there.
 */
final class BlockSurvey {
    private final ColumnBlock block;
    private long rows;
    private long filledRows;
    private long filledCells;
    private long lastFilledRow;
    private long linesOfItsOwn;
    private boolean atTop;
    private boolean numbers;
    private boolean totals;

    BlockSurvey(ColumnBlock block) {
        this.block = block;
    }

    ColumnBlock block() {
        return block;
    }

    /** A line that is a row of the main table. */
    void observeRow(Line line) {
        rows++;
        int filled = block.filledIn(line);
        if (filled > 0) {
            filledRows++;
            filledCells += filled;
            lastFilledRow = rows;
            totals |= filled > 1 && Labels.isTotal(line.cell(block.start()).text());
        }
        if (rows == 1) {
            atTop = filled > 0;
            numbers = CellKind.of(line.cell(block.start())) == CellKind.NUMBER;
        }
    }

    /** A line on which the main table has nothing. Totals and notes below a block say nothing of its length. */
    void observeGap(Line line) {
        String first = line.cell(block.start()).text();
        boolean goesOn = rows > 0
                && filledRows == rows
                && block.filledIn(line) == block.end() - block.start()
                && CellKind.of(line.cell(block.start())) == CellKind.TEXT
                && !Labels.isStatistic(first)
                && !Labels.isNote(first);
        linesOfItsOwn += goesOn ? block.filledIn(line) : 0;
    }

    boolean standsBeside(ColumnBlock main, Header header) {
        boolean sparse = filledRows * 2 <= rows;
        if (linesOfItsOwn > 1 || (sparse && (block.isHeadedByNote(header) || block.start() < main.start()))) {
            return true;
        }
        if (!atTop) {
            return false;
        }
        boolean table = filledCells >= 2 * filledRows && filledRows * 3 >= lastFilledRow * 2;
        boolean summary = totals || block.sharesHeading(main, header);
        if (table) {
            return summary ? totals || lastFilledRow < rows : lastFilledRow * 5 < rows * 4;
        }
        // One column: a list of choices, or a single result.
        return sparse && filledRows == lastFilledRow && (filledRows > 1 || numbers);
    }

    static List<BlockSurvey> ofAllBut(ColumnBlock main, List<ColumnBlock> blocks) {
        return blocks.stream()
                .filter(block -> !block.equals(main))
                .map(BlockSurvey::new)
                .toList();
    }
}
