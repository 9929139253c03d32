package dev.nextbest.files.table;

import dev.nextbest.common.text.Text;
import dev.nextbest.files.value.Cell;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * Reads the row that the columns of a Parquet file stand at. It counts the values as they come out, because a few bytes
 * can stand for any number of them.
 */
final class ParquetRow {
    /** What an element of a list or struct counts for besides its content, so that empty ones are bounded too. */
    private static final int ELEMENT_BYTES = 8;

    private static final int VALUES_BETWEEN_CHECKS = 1 << 14;
    private static final String TOO_LARGE = "The row is larger than 1 MB.";

    private final List<ParquetField> fields;
    private List<ColumnCursor> cursors = List.of();
    private long values;
    private long fileBytes;
    private long rowBytes;
    private @Nullable String problem;

    ParquetRow(List<ParquetField> fields) {
        this.fields = fields;
    }

    /** Every column of the row group before must have been read to its end. */
    void moveTo(List<ColumnCursor> rowGroup) {
        ParquetFile.require(cursors.stream().allMatch(ColumnCursor::atEnd));
        cursors = rowGroup;
    }

    Line read(long number) throws IOException {
        rowBytes = 0;
        problem = null;
        for (ColumnCursor cursor : cursors) {
            ParquetFile.require(cursor.repetition() == 0);
        }
        List<Cell> cells = new ArrayList<>(fields.size());
        for (ParquetField field : fields) {
            cells.add(Cell.of(field.read(this)));
        }
        return problem == null ? Line.of(number, cells) : Line.unreadable(number, problem);
    }

    ColumnCursor cursor(int column) {
        return cursors.get(column);
    }

    JsonNode take(ParquetField.Leaf leaf) throws IOException {
        ColumnCursor cursor = cursor(leaf.column());
        ByteBuffer bytes = cursor.value();
        JsonNode value = count(1L + bytes.remaining()) ? convert(leaf, bytes) : JsonNodeFactory.instance.nullNode();
        cursor.advance();
        return value;
    }

    void skip(int column) throws IOException {
        count(1);
        cursor(column).skip();
    }

    /** Whether the row has room for another element. If not, its entries must still be read, to reach the next row. */
    boolean admits(String name) throws IOException {
        return count(ELEMENT_BYTES + name.length());
    }

    private JsonNode convert(ParquetField.Leaf leaf, ByteBuffer bytes) {
        try {
            return cursor(leaf.column()).convert(bytes, leaf.type());
        } catch (ParquetTypes.NotUtf8Exception malformed) {
            problem = "The text in %s is not UTF-8.".formatted(Text.quote(leaf.name()));
            return JsonNodeFactory.instance.nullNode();
        }
    }

    private boolean count(long bytes) throws IOException {
        if (values++ % VALUES_BETWEEN_CHECKS == 0) {
            Interrupts.check();
        }
        fileBytes += bytes;
        if (fileBytes > TableFile.MAX_UNPACKED_BYTES) {
            throw UnpackedFile.tooLarge();
        }
        rowBytes += bytes;
        if (rowBytes > PhysicalLines.MAX_LENGTH) {
            problem = TOO_LARGE;
        }
        return problem == null;
    }
}
