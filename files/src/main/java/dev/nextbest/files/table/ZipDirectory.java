package dev.nextbest.files.table;

import dev.nextbest.common.error.ApiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Guards the JDK's zip reader, which takes an archive's whole directory into memory, however large it claims to be. */
public final class ZipDirectory {
    private static final long MAX_BYTES = 8L << 20;
    private static final long MAX_ENTRIES = 100_000;

    private static final int END = 0x06054b50;
    private static final int END_BYTES = 22;
    private static final int LOCATOR = 0x07064b50;
    private static final int LOCATOR_BYTES = 20;
    private static final int END64_BYTES = 56;

    /** The record that ends an archive may be followed by a comment of this length. */
    private static final int MAX_COMMENT_BYTES = 0xFFFF;

    private ZipDirectory() {}

    /** Throws a 413 if anything that could be taken for the archive's end names too large a directory. */
    public static void check(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            long from = Math.max(0, channel.size() - MAX_COMMENT_BYTES - END_BYTES - LOCATOR_BYTES - 1024);
            ByteBuffer tail = read(channel, from, (int) (channel.size() - from));
            for (int at = 0; at + END_BYTES <= tail.capacity(); at++) {
                if (tail.getInt(at) == END) {
                    checkSize(Integer.toUnsignedLong(tail.getInt(at + 12)), 0, channel.size());
                    if (at >= LOCATOR_BYTES && tail.getInt(at - LOCATOR_BYTES) == LOCATOR) {
                        ByteBuffer end64 =
                                read(channel, Math.max(0, tail.getLong(at - LOCATOR_BYTES + 8)), END64_BYTES);
                        checkSize(end64.getLong(40), end64.getLong(32), channel.size());
                    }
                }
            }
        }
    }

    /** The reader itself refuses a directory that is larger than the file. */
    private static void checkSize(long bytes, long entries, long fileBytes) {
        if ((bytes > MAX_BYTES && bytes <= fileBytes) || Long.compareUnsigned(entries, MAX_ENTRIES) > 0) {
            throw ApiException.tooLarge("The zip archive has too many entries. Pack only the table.");
        }
    }

    /** What lies beyond the file's end reads as zeros. */
    private static ByteBuffer read(FileChannel channel, long from, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        for (int count = 0; count >= 0 && bytes.hasRemaining() && from < channel.size(); ) {
            count = channel.read(bytes, from + bytes.position());
        }
        return bytes.clear();
    }
}
