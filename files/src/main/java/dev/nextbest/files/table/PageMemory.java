package dev.nextbest.files.table;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.nextbest.common.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;

/**
 * Room for the pages of a Parquet file. A row needs a page of every column at once, and writers make pages of up to
 * 100 MB, so all but small ones lie in a mapped temporary file and not in the heap.
 */
final class PageMemory implements Closeable {
    /** For one buffer of every column. A column holds up to four. */
    private static final int HEAP_BYTES = 4 << 20;

    private record Scratch(FileChannel file, ByteBuffer mapped) {}

    private final int maxOnHeap;
    private @Nullable Scratch scratch;
    private int used;
    private long backed;

    PageMemory(int columns) {
        this.maxOnHeap = HEAP_BYTES / columns;
    }

    static ByteBuffer onHeap(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Takes bytes off the front of a buffer, without copying them. */
    static ByteBuffer take(ByteBuffer source, int size) {
        ByteBuffer part = source.slice(source.position(), size).order(ByteOrder.LITTLE_ENDIAN);
        source.position(source.position() + size);
        return part;
    }

    /** The buffer may be used until {@link #reset}. */
    ByteBuffer allocate(int size) throws IOException {
        if (size <= maxOnHeap) {
            return onHeap(size);
        }
        if (size > Integer.MAX_VALUE - used) {
            throw UnpackedFile.tooLarge();
        }
        if (scratch == null) {
            scratch = openScratch();
        }
        used += size;
        back(scratch.file());
        return take(scratch.mapped().position(used - size), size);
    }

    void reset() {
        used = 0;
    }

    /** A mapping lasts until it is collected, and would keep the space of a file that was only deleted. */
    @Override
    public void close() throws IOException {
        if (scratch != null) {
            boolean interrupted = Thread.interrupted();
            try (FileChannel file = scratch.file()) {
                if (file.isOpen()) {
                    file.truncate(0);
                }
            } finally {
                if (interrupted) {
                    Thread.currentThread().interrupt();
                }
            }
        }
    }

    /** The file is sparse, and takes only the space that is written. */
    private static Scratch openScratch() throws IOException {
        FileChannel file = FileChannel.open(TempFiles.file(), READ, WRITE, DELETE_ON_CLOSE);
        try {
            return new Scratch(file, file.map(FileChannel.MapMode.READ_WRITE, 0, Integer.MAX_VALUE));
        } catch (IOException failure) {
            file.close();
            throw failure;
        }
    }

    /** A full disk is an IOException here, but would be a fault on writing to the mapping. */
    private void back(FileChannel file) throws IOException {
        ByteBuffer zeros = ByteBuffer.allocate(1 << 16);
        while (backed < used) {
            backed += file.write(zeros.clear(), backed);
        }
    }
}
