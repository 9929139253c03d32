package dev.nextbest.files.table;

import static dev.nextbest.files.table.ParquetFile.require;

import java.nio.ByteBuffer;
import java.util.function.LongSupplier;

/** Parquet's two encodings of integers. They are decoded a value at a time, so no count in a file costs memory. */
final class PackedIntegers {
    private PackedIntegers() {}

    /** The value of {@code width} bits that starts at a bit of the buffer, lowest bit first. */
    static long bits(ByteBuffer bytes, long start, int width) {
        long value = 0;
        for (int done = 0; done < width; ) {
            int shift = (int) ((start + done) & 7);
            value |= (long) ((bytes.get((int) ((start + done) >>> 3)) & 0xFF) >>> shift) << done;
            done += 8 - shift;
        }
        return width == Long.SIZE ? value : value & ((1L << width) - 1);
    }

    private static long varint(ByteBuffer in) {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            byte next = in.get();
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
        throw ParquetFile.damaged();
    }

    private static long zigzag(ByteBuffer in) {
        long value = varint(in);
        return (value >>> 1) ^ -(value & 1);
    }

    /** Moves past packed values, and returns their first bit. A writer may leave out the padding of the last ones. */
    private static long skip(ByteBuffer in, long values, int width) {
        int start = in.position();
        in.position(start + (int) Math.min(in.remaining(), (Math.multiplyExact(values, width) + 7) / 8));
        return 8L * start;
    }

    /** RLE: runs of one value alternate with runs of bit-packed values. */
    static final class Runs implements LongSupplier {
        private final ByteBuffer in;
        private final int width;
        private long left;
        private boolean packed;
        private long bit;
        private long value;

        Runs(ByteBuffer in, int width) {
            require(width >= 0 && width <= Integer.SIZE);
            this.in = in;
            this.width = width;
        }

        @Override
        public long getAsLong() {
            while (left == 0) {
                startRun();
            }
            left--;
            if (packed) {
                value = bits(in, bit, width);
                bit += width;
            }
            return value;
        }

        private void startRun() {
            long header = varint(in);
            packed = (header & 1) == 1;
            left = Math.multiplyExact(header >>> 1, packed ? 8 : 1);
            bit = skip(in, packed ? left : 1, width);
            value = packed ? 0 : bits(in, bit, width);
        }
    }

    /** DELTA_BINARY_PACKED: blocks of differences, in miniblocks that each have a bit width of their own. */
    static final class Deltas implements LongSupplier {
        private final ByteBuffer in;
        private final int miniblocks;
        private final int miniblockSize;
        private final int count;
        private ByteBuffer widths = ByteBuffer.allocate(0);
        private int done;
        private int leftInMiniblock;
        private int width;
        private long bit;
        private long leastDelta;
        private long value;

        Deltas(ByteBuffer in) {
            this.in = in;
            int blockSize = Math.toIntExact(varint(in));
            this.miniblocks = Math.toIntExact(varint(in));
            require(miniblocks > 0 && blockSize >= miniblocks);
            this.miniblockSize = blockSize / miniblocks;
            this.count = Math.toIntExact(varint(in));
            this.value = zigzag(in);
        }

        /** Reads the integers at the front of a buffer, and moves the buffer on to what follows them. */
        static Deltas take(ByteBuffer source) {
            Deltas deltas = new Deltas(source.slice());
            Deltas skipped = new Deltas(source);
            for (long passed = 1; passed < skipped.count; passed += skipped.miniblockSize) {
                skipped.startMiniblock();
            }
            return deltas;
        }

        @Override
        public long getAsLong() {
            require(done < count);
            if (done++ > 0) {
                if (leftInMiniblock == 0) {
                    startMiniblock();
                }
                leftInMiniblock--;
                value += leastDelta + bits(in, bit, width);
                bit += width;
            }
            return value;
        }

        private void startMiniblock() {
            if (!widths.hasRemaining()) {
                leastDelta = zigzag(in);
                widths = PageMemory.take(in, miniblocks);
            }
            width = widths.get();
            require(width >= 0 && width <= Long.SIZE);
            leftInMiniblock = miniblockSize;
            bit = skip(in, miniblockSize, width);
        }
    }
}
