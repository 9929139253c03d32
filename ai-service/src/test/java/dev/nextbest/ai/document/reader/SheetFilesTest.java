package dev.nextbest.ai.document.reader;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SheetFilesTest {
    @Test
    void whatStandsBelowATableStaysInTheDocument(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("plan.csv"),
                "name,priority,margin\nLoan,70,5\nCard,50,3\n,,\nAll offers end in May.,,\n");

        Document.DocumentPage page = SheetFiles.pages(file, DocumentFormat.CSV).get(0);

        assertThat(page.tables())
                .singleElement()
                .satisfies(table -> assertThat(table.rows()).hasSize(2));
        assertThat(page.text()).endsWith("Card,50,3\nAll offers end in May.\n");
    }
}
