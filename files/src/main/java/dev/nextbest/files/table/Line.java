package dev.nextbest.files.table;

import dev.nextbest.files.value.Cell;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One record of a file.
 *
 * @param number the line on which it starts, from 1
 * @param problem why it could not be read, or null
 */
public record Line(long number, List<Cell> cells, @Nullable String problem) {
    static Line of(long number, List<Cell> cells) {
        return new Line(number, cells, null);
    }

    static Line unreadable(long number, String problem) {
        return new Line(number, List.of(), problem);
    }

    public Cell cell(int index) {
        return index < cells.size() ? cells.get(index) : Cell.EMPTY;
    }

    boolean isBlank() {
        return problem == null && extent() == 0;
    }

    static boolean mostlyFill(List<Line> lines, int column) {
        return lines.stream().filter(line -> !line.cell(column).isEmpty()).count() * 2 > lines.size();
    }

    /** The first cell that has a value. */
    Cell first() {
        for (Cell cell : cells) {
            if (!cell.isEmpty()) {
                return cell;
            }
        }
        return Cell.EMPTY;
    }

    int filled() {
        return (int) cells.stream().filter(cell -> !cell.isEmpty()).count();
    }

    /** The position of the last cell that has a value. */
    int extent() {
        int extent = cells.size();
        while (extent > 0 && cells.get(extent - 1).isEmpty()) {
            extent--;
        }
        return extent;
    }
}
