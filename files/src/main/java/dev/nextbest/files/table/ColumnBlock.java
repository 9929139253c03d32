package dev.nextbest.files.table;

import dev.nextbest.common.text.Text;
import dev.nextbest.files.value.Cell;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Columns from {@code start} to before {@code end}, which have headings and no empty column between them. */
record ColumnBlock(int start, int end) {
    static List<ColumnBlock> allIn(Header header, List<Line> sample) {
        List<ColumnBlock> blocks = new ArrayList<>();
        boolean apart = true;
        int width = headedWidth(header, sample);
        for (int i = 0; i < width; i++) {
            if (!header.names().get(i).isEmpty()) {
                int start = apart ? i : blocks.remove(blocks.size() - 1).start();
                blocks.add(new ColumnBlock(start, i + 1));
                apart = false;
            } else if (!Line.mostlyFill(sample, i)) {
                apart = true;
            }
        }
        return blocks;
    }

    boolean contains(int column) {
        return column >= start && column < end;
    }

    IntStream columns() {
        return IntStream.range(start, end);
    }

    int filledIn(Line line) {
        return (int) columns().filter(i -> !line.cell(i).isEmpty()).count();
    }

    /** Whether its headings are rather a remark or a label, whose result stands in the next cell. */
    boolean isHeadedByNote(Header header) {
        return header.names().subList(start, Math.min(end + 1, header.names().size())).stream()
                .anyMatch(name -> isResult(name) || name.contains(":") || KeyShape.words(name) > 3);
    }

    /** A summary of a table repeats the heading by which it groups. */
    boolean sharesHeading(ColumnBlock other, Header header) {
        List<String> folded = header.names().stream().map(Text::fold).toList();
        return folded.subList(other.start, other.end).contains(folded.get(start));
    }

    /** A formula in the header's row, with nothing below it, is no heading. */
    private static int headedWidth(Header header, List<Line> sample) {
        int last = header.namedWidth() - 1;
        boolean formula = last > 0
                && isResult(header.names().get(last))
                && !isResult(header.names().get(last - 1))
                && sample.stream().allMatch(line -> line.cell(last).isEmpty());
        return formula ? last : last + 1;
    }

    private static boolean isResult(String heading) {
        return CellKind.of(Cell.of(heading)) == CellKind.NUMBER && !heading.matches("(19|20)\\d\\d");
    }
}
