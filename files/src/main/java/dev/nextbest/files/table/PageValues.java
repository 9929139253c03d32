package dev.nextbest.files.table;

import static dev.nextbest.files.table.ParquetFile.require;

import dev.nextbest.common.error.ApiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.PrimitiveIterator;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/** The values of a Parquet page. Whatever its encoding, each comes as the bytes that the plain encoding gives it. */
interface PageValues {
    /** The width of values that each have their own length. */
    int VARIABLE = -1;

    /** The bytes may be overwritten by the next call. */
    ByteBuffer next() throws IOException;

    static PageValues of(Encoding encoding, PrimitiveType type, ByteBuffer page, PageMemory memory) {
        int width = width(type);
        return switch (encoding) {
            case PLAIN -> type.getPrimitiveTypeName() == PrimitiveTypeName.BOOLEAN ? flags(page) : plain(page, width);
            case RLE -> integers(new PackedIntegers.Runs(PageMemory.take(page, page.getInt()), 1));
            case DELTA_BINARY_PACKED -> integers(new PackedIntegers.Deltas(page));
            case DELTA_LENGTH_BYTE_ARRAY -> afterLengths(page);
            case DELTA_BYTE_ARRAY -> new Prefixed(page, memory);
            case BYTE_STREAM_SPLIT -> new Split(page, width);
            default -> throw unsupported(encoding);
        };
    }

    static ApiException unsupported(Encoding encoding) {
        return ApiException.badRequest(
                "The Parquet file uses the encoding %s, which cannot be read. Write it again with another program."
                        .formatted(encoding));
    }

    /** A dictionary page's values, by their index. */
    static IntFunction<ByteBuffer> dictionary(PrimitiveType type, ByteBuffer page, int count, PageMemory memory)
            throws IOException {
        int width = width(type);
        if (width != VARIABLE) {
            return index -> PageMemory.take(page.position(Math.multiplyExact(index, width)), width);
        }
        require(count >= 0 && count <= page.remaining() / Integer.BYTES);
        ByteBuffer starts = memory.allocate(count * Integer.BYTES);
        while (starts.hasRemaining()) {
            starts.putInt(page.position());
            PageMemory.take(page, page.getInt());
        }
        return index -> {
            page.position(starts.getInt(Math.multiplyExact(index, Integer.BYTES)));
            return PageMemory.take(page, page.getInt());
        };
    }

    static PageValues lookedUp(IntFunction<ByteBuffer> dictionary, ByteBuffer page) {
        LongSupplier indexes = new PackedIntegers.Runs(page, page.get());
        return () -> dictionary.apply((int) indexes.getAsLong());
    }

    private static int width(PrimitiveType type) {
        return switch (type.getPrimitiveTypeName()) {
            case BOOLEAN -> 1;
            case INT32, FLOAT -> Integer.BYTES;
            case INT64, DOUBLE -> Long.BYTES;
            case INT96 -> Long.BYTES + Integer.BYTES;
            case FIXED_LEN_BYTE_ARRAY -> type.getTypeLength();
            case BINARY -> VARIABLE;
        };
    }

    private static PageValues plain(ByteBuffer page, int width) {
        return () -> PageMemory.take(page, width == VARIABLE ? page.getInt() : width);
    }

    private static PageValues flags(ByteBuffer page) {
        ByteBuffer bits = page.slice();
        PrimitiveIterator.OfLong positions = LongStream.range(0, Long.MAX_VALUE).iterator();
        return integers(() -> PackedIntegers.bits(bits, positions.nextLong(), 1));
    }

    /** In little-endian order, a long starts with the bytes of the narrower types. */
    private static PageValues integers(LongSupplier integers) {
        ByteBuffer value = PageMemory.onHeap(Long.BYTES);
        return () -> value.clear().putLong(0, integers.getAsLong());
    }

    private static PageValues afterLengths(ByteBuffer page) {
        LongSupplier lengths = PackedIntegers.Deltas.take(page);
        return () -> PageMemory.take(page, (int) lengths.getAsLong());
    }

    /** Each value starts with a part of the one before. */
    final class Prefixed implements PageValues {
        private final LongSupplier prefixLengths;
        private final PageValues suffixes;
        private final PageMemory memory;
        private ByteBuffer value = PageMemory.onHeap(0);

        private Prefixed(ByteBuffer page, PageMemory memory) {
            this.prefixLengths = PackedIntegers.Deltas.take(page);
            this.suffixes = afterLengths(page);
            this.memory = memory;
        }

        @Override
        public ByteBuffer next() throws IOException {
            int prefix = (int) prefixLengths.getAsLong();
            ByteBuffer suffix = suffixes.next();
            require(prefix >= 0 && prefix <= value.limit());
            int length = prefix + suffix.remaining();
            if (length > value.capacity()) {
                value = memory.allocate(2 * length).put(value.slice(0, prefix));
            }
            return value.limit(length).position(prefix).put(suffix).flip();
        }
    }

    /** The first bytes of all values, then their second bytes, and so on. */
    final class Split implements PageValues {
        private static final int MAX_WIDTH = 1024;

        private final ByteBuffer page;
        private final ByteBuffer value;
        private final int count;
        private int index;

        private Split(ByteBuffer page, int width) {
            require(width > 0 && width <= MAX_WIDTH);
            this.page = page.slice();
            this.value = PageMemory.onHeap(width);
            this.count = page.remaining() / width;
        }

        @Override
        public ByteBuffer next() {
            require(index < count);
            for (int i = 0; i < value.capacity(); i++) {
                value.put(i, page.get(i * count + index));
            }
            index++;
            return value.clear();
        }
    }
}
