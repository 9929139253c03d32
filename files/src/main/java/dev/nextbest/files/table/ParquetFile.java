package dev.nextbest.files.table;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.JsonInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/**
 * Opens Parquet. The library reads the footer and the schema. Its readers of rows are not used: they hold a whole row
 * group in the heap, and allocate whatever a count in the file asks for.
 */
final class ParquetFile {
    private static final long MAX_ROWS = 100_000_000;

    /** As objects, a footer takes many times its size. */
    private static final long MAX_FOOTER_BYTES =
            Math.min(16L << 20, Runtime.getRuntime().maxMemory() / 64);

    private static final ByteBuffer MARK = ByteBuffer.wrap("PAR1".getBytes(US_ASCII));

    /** The footer's length, and the mark. */
    private static final int TAIL_BYTES = 8;

    private ParquetFile() {}

    static TableFile open(Path file) throws IOException {
        try (ParquetInput input = new ParquetInput(FileChannel.open(file))) {
            FileMetaData footer = footer(input);
            MessageType schema = schema(footer.getSchema());
            ParquetSchema fields = new ParquetSchema(schema);
            checkRows(footer, fields.columns().size());
            List<RowGroup> groups = footer.getRow_groups();
            return new TableFile(
                    new Detected(Detected.Format.PARQUET, null, null, null),
                    schema.getFields().stream().map(Type::getName).toList(),
                    () -> new ParquetLines(new ParquetInput(FileChannel.open(file)), fields, groups),
                    () -> {});
        } catch (RuntimeException failure) {
            throw refusal(failure);
        }
    }

    static ApiException damaged() {
        return ApiException.badRequest("The Parquet file is damaged or cut short. Write it again.");
    }

    /** Wrong offsets and lengths show as whatever a buffer, a codec or the library throws. */
    static ApiException refusal(RuntimeException failure) {
        return failure instanceof ApiException refusal ? refusal : damaged();
    }

    static void require(boolean intact) {
        if (!intact) {
            throw damaged();
        }
    }

    private static FileMetaData footer(ParquetInput input) throws IOException {
        long end = input.size() - TAIL_BYTES;
        ByteBuffer tail = input.read(end, PageMemory.onHeap(TAIL_BYTES));
        int length = tail.getInt();
        require(tail.equals(MARK) && length > 0 && length < end);
        if (length > MAX_FOOTER_BYTES) {
            throw ApiException.tooLarge(
                    "The Parquet file's footer is larger than the limit of %d KB. Write it with fewer row groups."
                            .formatted(MAX_FOOTER_BYTES >> 10));
        }
        FileMetaData footer = new FileMetaData();
        input.parse(end - length, footer, length);
        if (footer.isSetEncryption_algorithm()) {
            throw ApiException.badRequest("The Parquet file is encrypted. Write it again without encryption.");
        }
        return footer;
    }

    private static MessageType schema(List<SchemaElement> elements) throws IOException {
        checkShape(elements);
        return new ParquetMetadataConverter()
                .fromParquetMetadata(new FileMetaData(1, elements, 0, List.of()))
                .getFileMetaData()
                .getSchema();
    }

    /** Before the library builds the schema, which it does by recursion. */
    private static void checkShape(List<SchemaElement> elements) {
        if (elements.stream().filter(element -> element.getNum_children() == 0).count() > TableFile.MAX_COLUMNS) {
            throw ApiException.badRequest("The file has more than 1,000 columns, counting those inside others.");
        }
        Deque<Integer> depths = new ArrayDeque<>(List.of(0));
        for (SchemaElement element : elements) {
            int depth = depths.pop();
            if (depth > JsonInput.MAX_DEPTH) {
                throw ApiException.badRequest("The Parquet file's schema is nested more than 32 levels deep.");
            }
            require(element.getNum_children() < elements.size() - depths.size());
            require(!element.isSetType() || element.getNum_children() == 0);
            for (int child = 0; child < element.getNum_children(); child++) {
                depths.push(depth + 1);
            }
        }
    }

    /** Every value counts as a byte at least, so most files that are too large are refused before a row is read. */
    private static void checkRows(FileMetaData footer, int columns) {
        long rows = 0;
        for (RowGroup group : footer.getRow_groups()) {
            require(group.getNum_rows() >= 0 && (group.getNum_rows() == 0 || group.getColumnsSize() == columns));
            rows = Math.addExact(rows, group.getNum_rows());
        }
        if (rows > MAX_ROWS) {
            throw ApiException.tooLarge("The Parquet file has more than 100 million rows. Send it in smaller parts.");
        }
        if (rows * columns > TableFile.MAX_UNPACKED_BYTES) {
            throw UnpackedFile.tooLarge();
        }
    }
}
