package dev.nextbest.files.table;

import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.Dates;
import dev.nextbest.files.value.DecimalMark;
import dev.nextbest.files.value.Numbers;
import dev.nextbest.files.value.ValueFormat;

/** What a cell looks like, under any convention. It serves to find where a table ends, and not to type a column. */
enum CellKind {
    MISSING,
    NUMBER,
    DATE,
    TEXT;

    static CellKind of(Cell cell) {
        String text = cell.text();
        if (text.isEmpty() || ValueFormat.meansMissing(text)) {
            return MISSING;
        }
        if (!hasDigit(text)) {
            return TEXT;
        }
        if (cell.exact()
                || isNumber(
                        text.endsWith("%")
                                ? text.substring(0, text.length() - 1).strip()
                                : text)) {
            return NUMBER;
        }
        return Dates.parse(text, DateOrder.DMY).isPresent()
                        || Dates.parse(text, DateOrder.MDY).isPresent()
                ? DATE
                : TEXT;
    }

    static boolean hasDigit(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isDigit(text.charAt(i))) {
                return true;
            }
        }
        return false;
    }

    boolean typed() {
        return this == NUMBER || this == DATE;
    }

    private static boolean isNumber(String text) {
        return Numbers.parse(text, DecimalMark.POINT).isPresent()
                || Numbers.parse(text, DecimalMark.COMMA).isPresent();
    }
}
