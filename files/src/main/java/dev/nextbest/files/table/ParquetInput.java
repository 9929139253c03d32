package dev.nextbest.files.table;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TConfiguration;
import shaded.parquet.org.apache.thrift.TException;
import shaded.parquet.org.apache.thrift.protocol.TCompactProtocol;
import shaded.parquet.org.apache.thrift.transport.TIOStreamTransport;

/** Reads the bytes and the Thrift structures of a Parquet file, by their position. */
record ParquetInput(FileChannel channel) implements Closeable {
    long size() throws IOException {
        return channel.size();
    }

    /** Fills the buffer, and returns it ready to be read. */
    ByteBuffer read(long position, ByteBuffer target) throws IOException {
        while (target.hasRemaining()) {
            ParquetFile.require(channel.read(target, position + target.position()) > 0);
        }
        return target.flip();
    }

    /**
     * Fills the structure, and returns the position after it.
     *
     * @param maxLength of a string or a list in it, which Thrift allocates before it reads the content
     */
    long parse(long position, TBase<?, ?> structure, int maxLength) throws IOException {
        Buffered in = new Buffered(channel.position(position));
        try {
            structure.read(
                    new TCompactProtocol(new TIOStreamTransport(new TConfiguration(), in), maxLength, maxLength));
            return channel.position() - in.unread();
        } catch (TException | StackOverflowError malformed) {
            // Thrift skips unknown fields by recursion, however deeply they are nested.
            Interrupts.check();
            throw ParquetFile.damaged();
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private static final class Buffered extends BufferedInputStream {
        Buffered(FileChannel channel) {
            super(Channels.newInputStream(channel), 1024);
        }

        int unread() {
            return count - pos;
        }
    }
}
