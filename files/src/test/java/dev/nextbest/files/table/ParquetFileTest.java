package dev.nextbest.files.table;

import static dev.nextbest.files.table.ReadTable.assertRefused;
import static dev.nextbest.files.table.ReadTable.parquet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.nextbest.common.error.ApiException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** DuckDB and Arrow wrote the files, by the script beside them. */
class ParquetFileTest {
    @Test
    void readsEveryType() throws IOException {
        assertThat(firstRow("types")).isEqualTo("""
                text=Zoë flag=true i8=-128 i32=-2147483648 i64=-9223372036854775808 u8=255 u32=4294967295 \
                u64=18446744073709551615 single=0.1 sum=0.3 whole=34 large=200000000000000000000000 nan= inf= \
                d32=12.50 d64=-1234567890.123 d128=-12345678901234567890.12 day=1969-07-20 never=infinity \
                time=10:15:30.250 millis=2024-03-25T10:15:30.123 micros=1969-12-31T23:59:59.999999 \
                nanos=2024-03-25T10:15:30.123456789 zoned=2024-03-25T08:15:30Z span=P14M3DT1M30S \
                uuid=f47ac10b-58cc-4372-a567-0e02b2c3d479 json={"a":[1,2]} blob=/wA= choice=b nothing=""");
        assertThat(firstRow("arrow-types"))
                .isEqualTo("int96=2024-03-25T10:15:30.123456Z time=10:15:30 half=-0.1 fixed=-1.50 unmarked=plain");
    }

    @Test
    void listsStructsAndMapsAreNestedJson() throws IOException {
        ReadTable table = ReadTable.of(parquet("nested"));

        assertThat(table.detected()).isEqualTo(new Detected(Detected.Format.PARQUET, null, null, null, null));
        assertThat(table.lines().get(0).cells()).allMatch(cell -> cell.nested() != null);
        assertThat(table.rows().stream().map(row -> row.replace('"', '\'')))
                .containsExactly(
                        "[1,null,3],{'city':'Oslo','tags':['a','']},{'x':1.5},[{'type':'card','open':true}],[[1],[],null,[2,3]]",
                        "[],{'city':null,'tags':null},{},[null,{'type':'loan','open':null}],[[]]",
                        ",,,,");
    }

    @ParameterizedTest
    @ValueSource(strings = {"uncompressed", "snappy", "gzip", "zstd", "lz4_raw", "v2", "arrow", "arrow-v2"})
    void everyCodecAndEncodingGivesTheSameRows(String variant) throws IOException {
        List<String> expected = IntStream.range(0, 300)
                .mapToObj(i -> "c%d,%d,%d,%s,%b,%s,%s"
                        .formatted(
                                i,
                                i * i - 500,
                                i * 10_000_000_000L,
                                i / 4 + List.of("", ".25", ".5", ".75").get(i % 4),
                                i % 3 == 0,
                                i % 5 > 0 ? "group " + i % 4 : "",
                                List.of("[]", "[0]", "[0,1]").get(i % 3)))
                .toList();

        assertThat(ReadTable.of(parquet("rows-" + variant)).rows()).isEqualTo(expected);
    }

    @Test
    void aFileMayHaveNoRows() throws IOException {
        assertThat(ReadTable.of(parquet("no-rows")).lines()).isEmpty();
    }

    @Test
    void aHugeValueOrListCostsOnlyItsRow() throws IOException {
        ReadTable table = ReadTable.of(parquet("large-rows"));

        assertThat(table.rejected()).containsExactly(1L, 2L);
        assertThat(table.rows()).containsExactly("3,z,[1]");
    }

    @Test
    void refusesWhatIsPastALimit() throws IOException {
        byte[] file = parquet("rows-zstd");
        ByteArrayOutputStream hugePage = new ByteArrayOutputStream();
        Util.writePageHeader(new PageHeader(PageType.DATA_PAGE, Integer.MAX_VALUE, 10), hugePage);

        assertRefused(parquet("deep"), 400, "32 levels");
        assertRefused(parquet("brotli"), 400, "BROTLI", "snappy");
        assertRefused(parquet("repeated-text"), 413, "1 GB");
        assertRefused(withRows(file, 5_000_000_000L), 413, "100 million rows");
        assertRefused(ByteBuffer.wrap(file).put(4, hugePage.toByteArray()).array(), 413, "1 GB");
    }

    @Test
    void aWrongCountOrChecksumIsDamage() throws IOException {
        byte[] checked = parquet("rows-arrow");
        checked[100] ^= 1;

        assertRefused(checked, 400, "damaged");
        assertRefused(withRows(parquet("rows-zstd"), 299), 400, "damaged");
        assertRefused(withRows(parquet("rows-zstd"), 301), 400, "damaged");
        assertRefused(Arrays.copyOf(parquet("types"), 1000), 400, "cut short");
        assertRefused(Arrays.copyOf(parquet("types"), 4), 400, "cut short");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "types",
                "nested",
                "rows-uncompressed",
                "rows-gzip",
                "rows-zstd",
                "rows-lz4_raw",
                "rows-v2",
                "rows-arrow-v2"
            })
    void aDamagedFileIsReadOrRefusedAndNothingElse(String name) throws IOException {
        byte[] file = parquet(name);
        Random random = new Random(name.hashCode());
        for (int round = 0; round < 150; round++) {
            byte[] damaged = ReadTable.damage(file, random);
            Throwable failure = catchThrowable(() -> ReadTable.of(damaged));
            if (failure != null) {
                assertThat(failure)
                        .isInstanceOfSatisfying(
                                ApiException.class,
                                refusal -> assertThat(refusal.status()).isIn(400, 413));
            }
        }
    }

    private static String firstRow(String name) throws IOException {
        ReadTable table = ReadTable.of(parquet(name));
        return IntStream.range(0, table.columns().size())
                .mapToObj(i -> table.columns().get(i) + "="
                        + table.lines().get(0).cell(i).text())
                .collect(Collectors.joining(" "));
    }

    private static byte[] withRows(byte[] file, long rows) throws IOException {
        int length = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).getInt(file.length - 8);
        int start = file.length - 8 - length;
        FileMetaData footer = Util.readFileMetaData(new ByteArrayInputStream(file, start, length));
        footer.getRow_groups().get(0).setNum_rows(rows);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(file, 0, start);
        Util.writeFileMetaData(footer, out);
        out.write(PageMemory.onHeap(4).putInt(out.size() - start).array());
        out.write(file, 0, 4);
        return out.toByteArray();
    }
}
