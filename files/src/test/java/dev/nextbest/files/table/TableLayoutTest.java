package dev.nextbest.files.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each sheet is read as xlsx, and as the CSV that a spreadsheet saves. A slash stands for a line end. */
class TableLayoutTest {
    private static final String HEADER = "customer_id,name,age,balance";
    private static final List<String> VALUES = List.of(",Ann,34,10.5", ",Bob,45,20", ",Cy,56,30", ",Di,23,40");
    private static final List<List<String>> KEYS = List.of(
            List.of("C1", "C2", "C3", "C4"),
            List.of("101", "102", "103", "104"),
            List.of("ann", "bob", "cy", "di"),
            List.of("Ann Lee", "Bob Ray", "Cy Orr", "Di Fox"));
    private static final List<String> ROWS = rows(KEYS.get(0));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /,21                                        | E2
            //,,#DIV0!                                  | F3
            /,21/,40/,60/,80                            | E2 to E5
            /,,21/,,40/,,60/,,80//,,201                 | F2 to F7
            ,100.5                                      | E1
            ,,Total,100.5                               | F1, G1
            ,,Checked by Ann on Monday                  | F1
            ,,Average age/,,39.5                        | F1 to F2
            ,,tier,rate/,,gold,0.1/,,silver,0.2         | F1 to F3, G1 to G3
            ,,tier,rate/,,a,1/,,b,2/,,c,3/,,d,4/,,e,5   | F1 to F6, G1 to G6
            ,,tier,n/,,a,1/,,b,2/,,c,3/,,Total,6        | F1 to F5, G1 to G5
            /,1,,Tier,Rate/,2,,a,1/,3/,4                | E2 to E5, G2 to G3, H2 to H3
            """)
    void leavesOutWhatStandsToTheRight(String beside, String cells) throws IOException {
        List<String> table = Stream.concat(Stream.of(HEADER), ROWS.stream()).toList();
        String[] right = beside.split("/", -1);
        String sheet = IntStream.range(0, Math.max(table.size(), right.length))
                .mapToObj(i -> (i < table.size() ? table.get(i) : ",,,") + (i < right.length ? right[i] : ""))
                .collect(Collectors.joining("/"));

        for (ReadTable read : saved(sheet)) {
            assertThat(String.join(",", read.columns())).isEqualTo(HEADER);
            assertThat(read.rows()).isEqualTo(ROWS);
            assertThat(read.warnings()).singleElement().asString().contains("left out: " + cells + ".");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "Notes"})
    void leavesOutNotesToTheLeft(String heading) throws IOException {
        for (ReadTable read : saved(heading + ",,customer_id,age/,,C1,34/call back,,C2,45/,,C3,56/the end")) {
            assertThat(read.rows()).containsExactly("C1,34", "C2,45", "C3,56");
            assertThat(read.warnings()).singleElement().asString().contains("to A5");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Total,,158,100.5",
                ",Total,158,100.5",
                "Sum,,,100.5/Average,,39.5,25.1/Max,,56,40",
                ",,,100.5",
                ",,39.5,100.5",
                "Total:,,158/Source: CRM export/Page 1 of 1",
                "Exported by,Ann/Generated on,2026-01-31",
                "* Balances are in euros and may change",
                ",All of these figures are provisional",
                "Region,Customers/North,3/South,1",
                "By year/Year,Revenue/2024,100/2025,200",
                "customer_id,order,items,amount,paid/C1,Book,1,5,yes/C2,Pen,2,7,no",
                "Products/product_id,title,stock,price/P1,Card,3,10//P2,Loan,4,20"
            })
    void leavesOutWhatStandsBelow(String below) throws IOException {
        for (List<String> keys : KEYS) {
            // Without a blank line, only the keys tell two words from a row.
            boolean needsGap = below.startsWith("Region") && !CellKind.hasDigit(keys.get(0));
            for (String gap : needsGap ? List.of("//") : List.of("/", "//")) {
                for (ReadTable read : saved(HEADER + "/" + String.join("/", rows(keys)) + gap + below)) {
                    assertThat(read.rows()).as(gap).isEqualTo(rows(keys));
                    assertThat(read.rejected()).isEmpty();
                    assertThat(read.warnings())
                            .hasSizeBetween(1, 2)
                            .anyMatch(text -> text.contains(" " + (5 + gap.length())));
                }
            }
        }
    }

    @Test
    void aCountBelowNumericKeysIsNoKey() throws IOException {
        for (ReadTable read : saved("customer_id,name,age/1,Ann,34/2,Bob,45/3,Cy,56/3,,135")) {
            assertThat(read.rows()).containsExactly("1,Ann,34", "2,Bob,45", "3,Cy,56");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "C5,Ed,unknown,50",
                "C5,,,",
                "C5,Total,1,2",
                "guest,Ed,67,50",
                "guest,Ed,,",
                "Total Energies,Ed,67,50",
                "max,Max,67,50",
                ",Ed,67,50",
                "North region,,,/C5,Ed,67,50",
                "Region,North,,/C5,,,/C6,Ed,67,50",
                "guest,Ed,unknown,/C5,Ed,67,50",
                "guest,Ed,,/anon,Flo,67,50",
                "ed1,Ed,,/flo,Flo,,/gus1,Gus,,/hal1,Hal,,"
            })
    void keepsEveryRow(String more) throws IOException {
        for (List<String> keys : KEYS) {
            for (String gap : List.of("/", "//")) {
                for (ReadTable read : saved(HEADER + "/" + String.join("/", rows(keys)) + gap + more)) {
                    assertThat(read.rows()).startsWith(rows(keys).toArray(String[]::new));
                    assertThat(read.rows()).as(gap).endsWith(more.split("/", -1));
                    assertThat(read.warnings()).isEmpty();
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "customer_id,age,note/C1,34,call/C2,45,/C3,56,",
                "customer_id,age,,note/C1,34,,/C2,45,,call/C3,56,,/C4,23,,",
                "customer_id,age,,note/C1,34,,call/C2,45,,/C3,56,,",
                "customer_id,age,,city,zip/C1,34,,Oslo,1/C2,45,,Rome,2/C3,56,,Bern,3",
                "customer_id,age,,city,zip/C1,34,,Oslo,1/C2,45,,,/C3,56,,Bern,3",
                "city,zip,,customer_id,age/Oslo,1,,C1,34/Rome,2,,C2,45",
                ",customer_id,,age/0,C1,x,34/1,C2,y,45"
            })
    void keepsEveryColumn(String sheet) throws IOException {
        for (ReadTable read : saved(sheet + "/,Total")) {
            assertThat(String.join(",", read.columns())).isEqualTo(sheet.split("/", 2)[0]);
            assertThat(read.warnings()).singleElement().asString().contains("totals row");
        }
    }

    @Test
    void theTableGoesOnAfterASubtotalARepeatedHeaderOrAnotherTable() throws IOException {
        String sheet = "%s/%s/%s/Subtotal,,79,30.5//Customer ID,Name,Age,Balance/%s//Tier,Rate/gold,1//%s";
        for (ReadTable read : saved(sheet.formatted(HEADER, ROWS.get(0), ROWS.get(1), ROWS.get(2), ROWS.get(3)))) {
            assertThat(read.rows()).isEqualTo(ROWS);
            assertThat(String.join(" ", read.warnings())).contains("Line 4 ", "repeats", "Lines 9 to 10 ");
        }
    }

    @Test
    void lengthChangesNothing() throws IOException {
        String sparse =
                IntStream.range(0, 1000).mapToObj(i -> "D" + i + ",,,,,\n").collect(Collectors.joining());
        ReadTable read = csv(HEADER + ",,note\n" + String.join(",,\n", ROWS) + ",,\n" + sparse + "E1,Ed,67,50,,late\n"
                + "\nRegion,Customers\n" + "North,3\n".repeat(1000));

        assertThat(read.rows()).hasSize(1005).endsWith("E1,Ed,67,50,late");
        assertThat(read.warnings()).singleElement().asString().contains("Lines 1008 to 2008");
    }

    @ParameterizedTest
    @ValueSource(strings = {"C5,Lee, Ed,67,50", "guest,Lee, Ed,67,50", "C5,Ed,67", "C5", "C"})
    void aCsvRowWithTooManyOrTooFewFieldsIsRejected(String last) throws IOException {
        String table = HEADER + "\n" + String.join("\n", ROWS) + "\n";
        String end = last.endsWith("50") ? ",\n" : "\n";

        assertThat(csv(table + last).rejected()).containsExactly(6L);
        assertThat(csv(table.replace("\n", ",\n") + last + end).rejected()).containsExactly(6L);
    }

    @Test
    void aRowThatWasShiftedBeforeItWasSavedIsRejected() throws IOException {
        for (ReadTable read : saved(HEADER + "/C0,Lee,Ed,67,50/" + String.join("/", ROWS))) {
            assertThat(read.rejected()).containsExactly(2L);
        }
    }

    @Test
    void aReportsFooterNeedNotBePadded() throws IOException {
        ReadTable read =
                csv(HEADER + "\n" + String.join("\n", ROWS) + "\n(4 rows affected)\n\nGenerated by: Ann, Sales\n");

        assertThat(read.lines()).hasSize(4);
        assertThat(read.warnings()).containsExactly("Lines 6 to 8 stand below the table, and were left out.");
    }

    private static List<String> rows(List<String> keys) {
        return IntStream.range(0, keys.size())
                .mapToObj(i -> keys.get(i) + VALUES.get(i))
                .toList();
    }

    private static ReadTable csv(String text) throws IOException {
        return ReadTable.of(text.getBytes(UTF_8));
    }

    private static List<ReadTable> saved(String sheet) throws IOException {
        String text = sheet.replace('/', '\n');
        int width = text.lines().mapToInt(TableLayoutTest::fields).max().orElseThrow();
        String padded = text.lines()
                .map(line -> line + ",".repeat(width - fields(line)) + "\n")
                .collect(Collectors.joining());
        return List.of(csv(padded), ReadTable.of(ReadTable.workbook(text)));
    }

    private static int fields(String line) {
        return line.split(",", -1).length;
    }
}
