package dev.nextbest.files.table;

/**
 * A line below the header.
 *
 * @param own the cells in the table's columns
 * @param whole with those beside the table
 * @param afterGap whether a blank line stands above it
 * @param afterHeader whether the line above repeats the header
 */
record BodyLine(Line own, Line whole, boolean afterGap, boolean afterHeader) {
    long number() {
        return own.number();
    }

    /** Roughly what it takes to hold it, in characters. */
    long size() {
        long size = 0;
        for (int i = 0; i < whole.cells().size(); i++) {
            size += 4L + whole.cell(i).text().length();
        }
        return size;
    }
}
