package dev.nextbest.standalone.command;

import dev.nextbest.standalone.folder.Credentials;
import dev.nextbest.standalone.support.ApiClient;
import dev.nextbest.standalone.support.CommandFailure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "import",
        sortOptions = false,
        description = {
            "Import a file of customers: CSV, TSV, JSON, JSON Lines, xlsx or Parquet, also in gzip or zip.",
            "It goes to NEXTBEST_URL with NEXTBEST_API_KEY if both are set and --data is not, otherwise to the platform of the data folder."
        })
public final class ImportCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE")
    private Path file = Path.of("");

    @Mixin
    private DataOption data = new DataOption();

    private final Map<String, String> parameters = new LinkedHashMap<>();

    @Option(names = "--name", paramLabel = "SCHEMA", description = "Made if there is none. Default: customers.")
    void name(String value) {
        parameters.put("name", value);
    }

    @Option(names = "--key", paramLabel = "COLUMN", description = "Or @row to number the rows. Default: customer_id.")
    void key(String value) {
        parameters.put("key", value);
    }

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as windows-1251.")
    void encoding(String value) {
        parameters.put("encoding", value);
    }

    @Option(names = "--separator", paramLabel = "CHAR", description = "A character, or tab.")
    void separator(String value) {
        parameters.put("separator", value);
    }

    @Option(names = "--header-line", paramLabel = "N", description = "0 for a file without a header.")
    void headerLine(String value) {
        parameters.put("headerLine", value);
    }

    @Option(names = "--sheet", paramLabel = "NAME", description = "The workbook's sheet.")
    void sheet(String value) {
        parameters.put("sheet", value);
    }

    @Option(names = "--decimal", paramLabel = "point|comma", description = "How to read 1,234.")
    void decimal(String value) {
        parameters.put("decimal", value);
    }

    @Option(names = "--date-order", paramLabel = "dmy|mdy", description = "How to read 03/04/2026.")
    void dateOrder(String value) {
        parameters.put("dateOrder", value);
    }

    @Option(
            names = "--types",
            paramLabel = "COLUMN:TYPE,...",
            description = "Types for new columns, or in place of guessed ones.")
    void types(String value) {
        parameters.put("types", value);
    }

    @Option(names = "--blank", paramLabel = "clear|keep", description = "What an empty cell does. Default: clear.")
    void blank(String value) {
        parameters.put("blank", value);
    }

    @Option(names = "--dry-run", description = "Report what would be done, and change nothing.")
    void dryRun(boolean value) {
        parameters.put("dryRun", String.valueOf(value));
    }

    @Override
    public Integer call() throws IOException {
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw new CommandFailure(file + " is not a file that can be read.");
        }
        ImportDisplay display =
                new ImportDisplay(System.out, Boolean.getBoolean("nextbest.terminal"), Files.size(file));
        try (Stream<String> events = api().upload("/schemas/import/stream", parameters, file, display::uploaded)) {
            display.follow(events.iterator());
        } catch (UncheckedIOException cut) {
            throw ImportDisplay.cutOff();
        }
        return 0;
    }

    private ApiClient api() throws IOException {
        String url = System.getenv("NEXTBEST_URL");
        String key = System.getenv("NEXTBEST_API_KEY");
        if (url != null && key != null && !data.given()) {
            return new ApiClient(url, key);
        }
        Credentials credentials = Credentials.read(data.folder());
        return new ApiClient(credentials.url(), credentials.apiKey());
    }
}
