package dev.nextbest.files.table;

import static dev.nextbest.files.table.ParquetFile.require;

import dev.nextbest.common.error.ApiException;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.PageHeader;

/** Reads and unpacks the pages of one pass over a Parquet file, within the limit on its unpacked size. */
final class ParquetPages implements Closeable {
    /** Old writers put a column's longest values into the header, as statistics. */
    private static final int MAX_HEADER_VALUE_BYTES = 4 << 20;

    private final ParquetInput input;
    private final PageMemory memory;
    private final ZstdDecompressor zstd = new ZstdDecompressor();
    private long unpackedBytes;

    /** @param end the position of the page after it */
    record Packed(PageHeader header, ByteBuffer bytes, long end) {}

    ParquetPages(ParquetInput input, PageMemory memory) {
        this.input = input;
        this.memory = memory;
    }

    PageMemory memory() {
        return memory;
    }

    Packed read(long position) throws IOException {
        PageHeader header = new PageHeader();
        long start = input.parse(position, header, MAX_HEADER_VALUE_BYTES);
        int size = header.getCompressed_page_size();
        require(size >= 0 && size <= input.size() - start && header.getUncompressed_page_size() >= 0);
        unpackedBytes += start - position + Math.max(size, header.getUncompressed_page_size());
        if (unpackedBytes > TableFile.MAX_UNPACKED_BYTES) {
            throw UnpackedFile.tooLarge();
        }
        ByteBuffer bytes = input.read(start, memory.allocate(size));
        require(!header.isSetCrc() || header.getCrc() == checksum(bytes));
        return new Packed(header, bytes, start + size);
    }

    /** The size is the header's, and has been counted: a page that unpacks to any other is damaged. */
    ByteBuffer unpack(CompressionCodec codec, ByteBuffer packed, int size) throws IOException {
        if (codec == CompressionCodec.UNCOMPRESSED || size == 0) {
            return PageMemory.take(packed, size);
        }
        ByteBuffer page = memory.allocate(size);
        switch (codec) {
            case SNAPPY -> new SnappyDecompressor().decompress(packed, page);
            case LZ4_RAW -> new Lz4Decompressor().decompress(packed, page);
            case ZSTD -> zstd.decompress(packed, page);
            case GZIP -> gunzip(packed, page);
            default ->
                throw ApiException.badRequest(
                        "The Parquet file is compressed with %s. Write it with snappy, gzip, zstd or lz4_raw."
                                .formatted(codec));
        }
        require(!page.hasRemaining());
        return page.flip();
    }

    @Override
    public void close() throws IOException {
        try (memory) {
            input.close();
        }
    }

    private static int checksum(ByteBuffer bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes.duplicate());
        return (int) crc.getValue();
    }

    private static void gunzip(ByteBuffer packed, ByteBuffer page) throws IOException {
        try (InputStream in = new GZIPInputStream(ByteBufferInputStream.wrap(packed), 1 << 13);
                ReadableByteChannel content = Channels.newChannel(in)) {
            while (page.hasRemaining()) {
                require(content.read(page) > 0);
            }
            require(in.read() < 0);
        } catch (IOException malformed) {
            Interrupts.check();
            throw ParquetFile.damaged();
        }
    }
}
