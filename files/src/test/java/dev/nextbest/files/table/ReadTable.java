package dev.nextbest.files.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.files.value.Cell;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;

/** One pass over a file, with all that it gave. */
record ReadTable(Detected detected, List<String> columns, List<Line> lines, List<String> warnings) {
    static final FileOptions OPTIONS = new FileOptions(null, null, null, null, "customer_id");

    static ReadTable of(byte[] content) throws IOException {
        return of(content, TableFile.MAX_UNPACKED_BYTES);
    }

    static ReadTable of(byte[] content, long maxUnpackedBytes) throws IOException {
        Path file = Files.write(Files.createTempFile("table", null), content);
        List<String> warnings = new ArrayList<>();
        try (TableFile table = TableFile.open(file, OPTIONS, warnings::add, maxUnpackedBytes);
                LineSource source = table.rows()) {
            List<Line> lines = new ArrayList<>();
            for (Line line = source.next(); line != null; line = source.next()) {
                lines.add(line);
            }
            return new ReadTable(table.detected(), table.columns(), lines, warnings);
        } finally {
            Files.delete(file);
        }
    }

    static void assertRefused(byte[] content, int status, String... words) {
        assertThatThrownBy(() -> of(content))
                .isInstanceOfSatisfying(
                        ApiException.class,
                        refusal -> assertThat(refusal.status()).isEqualTo(status))
                .hasMessageContainingAll(words);
    }

    static byte[] parquet(String name) throws IOException {
        try (InputStream in = ReadTable.class.getResourceAsStream("/parquet/" + name + ".parquet")) {
            return in.readAllBytes();
        }
    }

    /** With a few bytes changed, and now and then cut short. */
    static byte[] damage(byte[] file, Random random) {
        byte[] damaged =
                Arrays.copyOf(file, random.nextInt(10) == 0 ? 8 + random.nextInt(file.length - 8) : file.length);
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            damaged[random.nextInt(damaged.length)] = (byte) (random.nextInt(4) == 0 ? 0xFF : random.nextInt());
        }
        return damaged;
    }

    /** A sheet with the cells of these comma-separated lines. */
    static byte[] workbook(String text) throws IOException {
        try (XSSFWorkbook book = new XSSFWorkbook();
                ByteArrayOutputStream out = new ByteArrayOutputStream()) {
            Sheet sheet = book.createSheet();
            List<String> lines = text.lines().toList();
            for (int i = 0; i < lines.size(); i++) {
                if (!lines.get(i).isEmpty()) {
                    fill(sheet.createRow(i), lines.get(i).split(",", -1));
                }
            }
            book.write(out);
            return out.toByteArray();
        }
    }

    /** The cells of the named columns, for each row that could be read. */
    List<String> rows() {
        return lines.stream()
                .filter(line -> line.problem() == null)
                .map(line -> IntStream.range(0, columns.size())
                        .filter(i -> !columns.get(i).isEmpty() || !line.cell(i).isEmpty())
                        .mapToObj(line::cell)
                        .map(Cell::text)
                        .collect(Collectors.joining(",")))
                .toList();
    }

    List<Long> rejected() {
        return lines.stream()
                .filter(line -> line.problem() != null)
                .map(Line::number)
                .toList();
    }

    private static void fill(Row row, String[] values) {
        for (int i = 0; i < values.length; i++) {
            if (values[i].matches("[\\d.]+")) {
                row.createCell(i).setCellValue(Double.parseDouble(values[i]));
            } else if (!values[i].isEmpty()) {
                row.createCell(i).setCellValue(values[i]);
            }
        }
    }
}
