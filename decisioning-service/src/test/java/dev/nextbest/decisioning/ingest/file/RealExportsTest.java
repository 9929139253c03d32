package dev.nextbest.decisioning.ingest.file;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.TypeChange;
import dev.nextbest.files.value.ExportArtifact;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Columns as shops, apps and spreadsheets export them. In the tables, a slash separates the rows. */
class RealExportsTest {
    private static String file(String column, String values) {
        String[] cells = values.split(" / ", -1);
        return IntStream.range(0, cells.length)
                .mapToObj(i -> "c" + i + "\t" + cells[i])
                .collect(Collectors.joining("\n", "customer_id\t" + column + "\n", "\n"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            signed_up   | 1735689600000                 | TIMESTAMP | 2025-01-01T00:00:00.000Z                            | since 1970
            last_seen   | 1735689600 / 1735689600500    | TIMESTAMP | 2025-01-01T00:00:00.000Z / 2025-01-01T00:00:00.500Z | since 1970
            dob         | -86400000 / 631152000000      | TIMESTAMP | 1969-12-31T00:00:00.000Z / 1990-01-01T00:00:00.000Z | since 1970
            order_date  | 20250131                      | DATE      | 2025-01-31                                          | as dates
            barcode     | 1735689600000                 | BIGINT    | 1735689600000                                       |
            app_version | 4.10 / 4.9                    | VARCHAR   | 4.10 / 4.9                                          |
            os          | 17.0 / 16.4                   | VARCHAR   | 17.0 / 16.4                                         |
            sdk_version | 10.12.14                      | VARCHAR   | 10.12.14                                            |
            section     | 4.10 / 4.9                    | VARCHAR   | 4.10 / 4.9                                          | last zero
            price       | 4.10 / 4.9                    | NUMERIC   | 4.1 / 4.9                                           |
            size        | 4.10 / 4.90                   | NUMERIC   | 4.1 / 4.9                                           |
            conversion  | 0.5                           | NUMERIC   | 0.5                                                 |
            lang        | no / no                       | VARCHAR   | no / no                                             |
            zip         | '02134 / K1A 0B1              | VARCHAR   | 02134 / K1A 0B1                                     | exporter
            phone       | '+4915112345678               | VARCHAR   | +4915112345678                                      | exporter
            order_no    | `0042                         | VARCHAR   | 0042                                                | exporter
            postcode    | 10115.0 / 80331.0             | VARCHAR   | 10115 / 80331                                       | exporter
            account_id  | 1,234,567 / 89                | VARCHAR   | 1234567 / 89                                        | exporter
            item_id     | 1.0 / 1.1                     | VARCHAR   | 1.0 / 1.1                                           |
            balance     | '-12.5 / 3                    | NUMERIC   | -12.5 / 3                                           | exporter
            note        | '90s fan / 's-Hertogenbosch   | VARCHAR   | '90s fan / 's-Hertogenbosch                         |
            """)
    void aColumnKeepsWhatWasMeant(String column, String values, DataType type, String stored, String warning) {
        ReadFile read = ReadFile.of(file(column, values));

        assertThat(read.types()).containsEntry(column, type);
        assertThat(read.column(column)).containsExactly(stored.split(" / ", -1));
        assertThat(read.warnings()).hasSize(warning == null ? 0 : 1).allMatch(given -> given.contains(warning));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1735689600000       | timestamp | 2025-01-01T00:00:00.000Z
            1735689600.25       | timestamp | 2025-01-01T00:00:00.250Z
            1735689600000000000 | timestamp | 2025-01-01T00:00:00.000Z
            1735689600          | date      | 2025-01-01
            """)
    void aTimeSince1970CanBeAskedFor(String value, String type, String stored) {
        assertThat(ReadFile.of(file("x", value), "types=x:" + type).column("x")).containsExactly(stored);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x       | Yes / No   | sv                  | VARCHAR   | 0 | "No"
            x       | true       | 0 / Y               | BOOLEAN   | 0 |
            x       | 12         | 14 / 12a            | VARCHAR   | 0 | "12"
            x       | 12345      | 02134               | VARCHAR   | 0 | "12345"
            version | 4          | 4.10                | VARCHAR   | 0 | "4"
            x       | 2026-01-31 | 2026-02-01 10:30    | TIMESTAMP | 0 | "2026-01-31T00:00:00.000Z"
            x       | 2026-01-31 | never               | VARCHAR   | 0 | "2026-01-31"
            x       | 2026-01-31 | 46053               | DATE      | 0 |
            x       | 12         | 1.250,50 / 7,5 / ab | NUMERIC   | 1 |
            """)
    void aGuessGivesWayAndTheStoredValuesFollow(
            String column, String first, String later, DataType type, int rejected, String converted)
            throws BadValueException {
        ReadFile before = ReadFile.of(file(column, first));
        ReadFile after = before.then(file(column, later));
        JsonNode stored = before.rows().get(before.rows().size() - 1).path(column);

        assertThat(after.types()).containsEntry(column, type);
        assertThat(after.errors()).hasSize(rejected);
        List<TypeChange> changes = after.plan().typeChangesSince(before.plan().schema());
        assertThat(changes.isEmpty() ? null : changes.get(0).convert(stored).toString())
                .isEqualTo(converted);
    }

    @Test
    void neitherAStrayValueNorAChosenTypeGivesWay() {
        ReadFile stray = ReadFile.of(file("age", "30")).then(file("age", "40 / ".repeat(200) + "forty"));
        ReadFile chosen = ReadFile.of(file("age", "30"), "types=age:integer").then(file("age", "forty / 40"));

        assertThat(stray.rejectedLines()).containsExactly(202L);
        assertThat(stray.warnings()).singleElement().asString().contains("types=age:varchar");
        assertThat(chosen.rejectedLines()).containsExactly(2L);
    }

    @Test
    void blankKeepLeavesEmptyCellsOutAlsoBetweenTwoRowsOfOneKey() {
        String file = "customer_id,age,city\na,30,\na,n/a,Bonn\nb,,\n";

        assertThat(ReadFile.of(file, "blank=keep").rows())
                .containsExactly(
                        Fixtures.json("{'customer_id': 'a', 'age': 30, 'city': 'Bonn'}"),
                        Fixtures.json("{'customer_id': 'b'}"));
        assertThat(ReadFile.of(file).column("age")).containsExactly("", "");
    }

    @Test
    void everySpellingOfAnIdLeadsToAllOthersAndToOneLock() {
        IdSpellings spellings = new IdSpellings(List.of(ExportArtifact.values()));
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            String id = random.ints(1 + random.nextInt(7), 0, 9)
                    .mapToObj(i -> "'`.,0012A".substring(i, i + 1))
                    .collect(Collectors.joining());

            assertThat(spellings.of(id)).as(id).contains(id).allSatisfy(other -> {
                assertThat(spellings.plain(other)).isEqualTo(spellings.plain(id));
                assertThat(IdSpellings.lockName(other)).isEqualTo(IdSpellings.lockName(id));
            });
        }
    }
}
