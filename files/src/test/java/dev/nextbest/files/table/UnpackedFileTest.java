package dev.nextbest.files.table;

import static dev.nextbest.files.table.ReadTable.assertRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.error.ApiException;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnpackedFileTest {
    private static final String TEXT = "customer_id,age\nc1,34\nc2,45\n";
    private static final byte[] CSV = TEXT.getBytes(UTF_8);

    @AfterEach
    void noTemporaryFileIsLeft() {
        String own = "nextbest-scratch-" + ProcessHandle.current().pid() + "-";
        assertThat(new File(System.getProperty("java.io.tmpdir")).list()).noneMatch(name -> name.startsWith(own));
    }

    @Test
    void everyFormatMayBePacked() throws IOException {
        byte[] json = "[{\"customer_id\": \"c1\"}]".getBytes(UTF_8);
        for (byte[] file : List.of(CSV, json, ReadTable.workbook(TEXT), ReadTable.parquet("nested"))) {
            ReadTable plain = ReadTable.of(file);
            ReadTable gzipped = ReadTable.of(gzip(file));
            ReadTable zipped = ReadTable.of(zip(file, "table"));

            assertThat(gzipped.lines()).isEqualTo(zipped.lines()).isEqualTo(plain.lines());
            assertThat(plain.detected().compression()).isNull();
            assertThat(gzipped.detected()).isEqualTo(plain.detected().packedWith(Detected.Compression.GZIP));
            assertThat(zipped.detected()).isEqualTo(plain.detected().packedWith(Detected.Compression.ZIP));
        }
    }

    @Test
    void readsEveryMemberOfAGzipFileOrNone() throws IOException {
        byte[] first = gzip(CSV);
        byte[] second = gzip("c3,56\n".getBytes(UTF_8));
        byte[] both = ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();

        assertThat(ReadTable.of(both).rows()).containsExactly("c1,34", "c2,45", "c3,56");
        assertRefused(Arrays.copyOf(both, first.length + 5), 400, "cut short");
    }

    @Test
    void findsTheTableAmongOtherEntries() throws IOException {
        ReadTable table = ReadTable.of(zip(
                CSV,
                "x/",
                "__MACOSX/x/._a.csv",
                "x/.DS_Store",
                "x\\Thumbs.db",
                "~$a.xlsx",
                "README.txt",
                "./x/Köln.csv"));

        assertThat(table.rows()).hasSize(2);
        assertThat(table.warnings()).singleElement().asString().contains("README.txt", "only \"./x/Köln.csv\"");
    }

    @Test
    void namesWhatIsWrongWithAnArchive() throws IOException {
        byte[] tar = new byte[1024];
        new TarArchiveEntry("a.csv").writeEntryHeader(tar);
        byte[] encrypted = zip(CSV, "a.csv");
        encrypted[directory(encrypted) + 8] |= 1;

        assertRefused(zip(CSV, "a.csv", "Köln.csv"), 400, "2 tables", "a.csv", "Köln.csv");
        assertRefused(zip(CSV, "x/", ".DS_Store"), 400, "no table");
        assertRefused(zip(CSV), 400, "no table");
        assertRefused(zip(CSV, "mimetype", "content.xml"), 400, "OpenDocument");
        assertRefused(encrypted, 400, "password");
        assertRefused(Arrays.copyOf(zip(CSV, "a.csv"), 60), 400, "cut short");
        assertRefused(zip(gzip(CSV), "a.csv.gz"), 400, "within an archive");
        assertRefused(gzip(zip(CSV, "a.csv")), 400, "within an archive");
        assertRefused(tar, 400, "tar archive");
        assertRefused(gzip(tar), 400, "tar archive");
        assertRefused(gzip(new byte[0]), 400, "empty");
    }

    @Test
    void countsTheSizeWhateverTheHeaderSays() throws IOException {
        byte[] large = (TEXT + "c3,1\n".repeat(50_000)).getBytes(UTF_8);
        byte[] understated = zip(large, "a.csv");
        ByteBuffer.wrap(understated).putInt(directory(understated) + 24, Integer.reverseBytes(10));

        for (byte[] file : List.of(gzip(large), understated)) {
            assertThatThrownBy(() -> ReadTable.of(file, large.length - 1))
                    .isInstanceOfSatisfying(
                            ApiException.class,
                            refusal -> assertThat(refusal.status()).isEqualTo(413));
        }
        assertThat(ReadTable.of(gzip(CSV), CSV.length).rows()).hasSize(2);
    }

    @Test
    void aDamagedArchiveGivesItsOwnRowsOrA400() throws IOException {
        Random random = new Random(1);
        for (byte[] file : List.of(gzip(CSV), zip(CSV, "a.csv"))) {
            for (int round = 0; round < 300; round++) {
                try {
                    ReadTable table = ReadTable.of(ReadTable.damage(file, random));
                    assertThat(table.detected().compression() == null
                                    || table.rows().equals(List.of("c1,34", "c2,45")))
                            .isTrue();
                } catch (ApiException refusal) {
                    assertThat(refusal.status()).isEqualTo(400);
                }
            }
        }
    }

    @Test
    void stopsWhenInterrupted(@TempDir Path folder) throws IOException {
        Path file = Files.write(folder.resolve("a.gz"), gzip(CSV));
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> TableFile.open(file, ReadTable.OPTIONS, warning -> {}))
                    .isInstanceOf(InterruptedIOException.class);
        } finally {
            Thread.interrupted();
        }
    }

    private static int directory(byte[] zip) {
        return new String(zip, ISO_8859_1).indexOf("PK\1\2");
    }

    private static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    /** With names in the code page of Windows' own archiver. */
    private static byte[] zip(byte[] content, String... names) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(packed, Charset.forName("IBM850"))) {
            for (String name : names) {
                out.putNextEntry(new ZipEntry(name));
                out.write(content);
            }
        }
        return packed.toByteArray();
    }

    @Test
    void neitherAHugeNameNorAHugeDirectoryIsTakenIntoMemory() throws IOException {
        byte[] named = new byte[9 << 20];
        Arrays.fill(named, (byte) 'a');
        ByteBuffer.wrap(named).put(new byte[] {0x1f, (byte) 0x8b, 8, 8, 0, 0, 0, 0, 0, 0});
        byte[] listed = new byte[10 << 20];
        ByteBuffer.wrap(listed)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(0x04034b50)
                .putInt(listed.length - 22, 0x06054b50)
                .putInt(listed.length - 10, 9 << 20);
        byte[] rest = gzip(CSV);
        named[named.length - rest.length + 9] = 0;
        System.arraycopy(rest, 10, named, named.length - rest.length + 10, rest.length - 10);

        assertRefused(named, 400, "damaged");
        assertRefused(listed, 413, "too many entries");
    }
}
