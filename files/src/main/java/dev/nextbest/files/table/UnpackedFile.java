package dev.nextbest.files.table;

import dev.nextbest.common.TempFiles;
import dev.nextbest.common.error.ApiException;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** The content of a gzip or zip file, in a temporary file that closing removes. */
final class UnpackedFile implements Closeable {
    private static final int BUFFER_BYTES = 1 << 16;

    private final Path path = TempFiles.file();
    private final long maxBytes;
    private long readSinceOutput;

    /** A step that reads the archive. Its failure is the sender's, while a failure to write is the server's. */
    private interface Reading<T> {
        T run() throws IOException;
    }

    UnpackedFile(long maxBytes) throws IOException {
        this.maxBytes = maxBytes;
    }

    static ApiException tooLarge() {
        return ApiException.tooLarge("The file unpacks to more than the limit of 1 GB. Send it in smaller parts.");
    }

    Path path() {
        return path;
    }

    Detected.Compression fillFrom(Path archive, FileKind kind, Consumer<String> warnings) throws IOException {
        if (kind == FileKind.GZIP) {
            gunzip(archive);
            return Detected.Compression.GZIP;
        }
        unzip(archive, warnings);
        return Detected.Compression.ZIP;
    }

    @Override
    public void close() throws IOException {
        Files.deleteIfExists(path);
    }

    /** The JDK's reader would take a damaged later member for the end of the file, and lose its rows. */
    private void gunzip(Path archive) throws IOException {
        try (InputStream packed =
                        new BufferedInputStream(new MeteredInput(Files.newInputStream(archive)), BUFFER_BYTES);
                InputStream content = read(() -> GzipCompressorInputStream.builder()
                        .setInputStream(packed)
                        .setDecompressConcatenated(true)
                        .get())) {
            copy(content);
        }
    }

    private void unzip(Path archive, Consumer<String> warnings) throws IOException {
        try (ZipFile zip = ZippedTable.open(archive)) {
            ZipEntry table = ZippedTable.find(zip, warnings);
            try (CheckedInputStream content =
                    new CheckedInputStream(read(() -> zip.getInputStream(table)), new CRC32())) {
                copy(content);
                if (content.getChecksum().getValue() != table.getCrc()) {
                    throw damaged();
                }
            }
        }
    }

    private void copy(InputStream content) throws IOException {
        byte[] buffer = new byte[BUFFER_BYTES];
        Reading<Integer> fill = () -> content.readNBytes(buffer, 0, buffer.length);
        long size = 0;
        try (OutputStream out = Files.newOutputStream(path)) {
            for (int count = read(fill); count > 0; count = read(fill)) {
                Interrupts.check();
                size += count;
                readSinceOutput = 0;
                if (size > maxBytes) {
                    throw tooLarge();
                }
                out.write(buffer, 0, count);
            }
        }
    }

    private static <T> T read(Reading<T> step) throws IOException {
        try {
            return step.run();
        } catch (IOException | IllegalArgumentException malformed) {
            Interrupts.check();
            throw damaged();
        }
    }

    private static ApiException damaged() {
        return ApiException.badRequest("The archive is damaged or cut short. Pack the file again.");
    }

    /** A gzip header may hold a name of any length, which the reader would keep in memory. */
    private final class MeteredInput extends ProxyInputStream {
        MeteredInput(InputStream packed) {
            super(packed);
        }

        @Override
        protected void afterRead(int count) {
            readSinceOutput += count;
            if (readSinceOutput > 64L * BUFFER_BYTES) {
                throw damaged();
            }
        }
    }
}
