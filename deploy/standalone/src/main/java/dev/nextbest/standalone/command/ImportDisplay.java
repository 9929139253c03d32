package dev.nextbest.standalone.command;

import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.CommandFailure;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Iterator;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** Shows an import's progress and its result on the terminal. */
final class ImportDisplay {
    private static final int SHOWN_ERRORS = 20;
    private static final Duration PAUSE_ON_TERMINAL = Duration.ofMillis(100);
    private static final Duration PAUSE_IN_LOG = Duration.ofSeconds(2);
    /** A parameter, as the server's messages name it. */
    private static final Pattern PARAMETER =
            Pattern.compile("\\b(name|key|encoding|separator|headerLine|sheet|decimal|dateOrder|types)=");

    private final PrintStream out;
    private final boolean terminal;
    private final long fileBytes;
    private String phase = "";
    private long shownAt;

    ImportDisplay(PrintStream out, boolean terminal, long fileBytes) {
        this.out = out;
        this.terminal = terminal;
        this.fileBytes = fileBytes;
    }

    static CommandFailure cutOff() {
        return new CommandFailure(
                "The connection ended before the import did. Send the file again; rows are matched by key.");
    }

    void uploaded(long bytes) {
        show("Uploading", 100 * bytes / Math.max(1, fileBytes) + "%");
    }

    /** Reads server-sent events up to the result. */
    void follow(Iterator<String> lines) {
        String event = "";
        while (lines.hasNext()) {
            String line = lines.next();
            if (line.startsWith("event:")) {
                event = line.substring("event:".length()).strip();
            } else if (line.startsWith("data:") && handle(event, Json.parse(line.substring("data:".length())))) {
                return;
            }
        }
        throw cutOff();
    }

    /** True for the last event. */
    private boolean handle(String event, JsonNode data) {
        if (event.equals("progress")) {
            showRows(data);
            return false;
        }
        out.print(terminal ? "\r\033[K" : "");
        if (event.equals("error")) {
            throw new CommandFailure(withFlags(data.at("/error/message").asString()));
        }
        summarise(data);
        return true;
    }

    private void showRows(JsonNode progress) {
        if (progress.hasNonNull("totalRows")) {
            show(
                    "Storing",
                    format(
                            "%,d of %,d rows",
                            progress.path("rows").asLong(),
                            progress.path("totalRows").asLong()));
        } else {
            show("Reading", format("%,d rows", progress.path("rows").asLong()));
        }
    }

    private synchronized void show(String newPhase, String amount) {
        long now = System.nanoTime();
        if (!newPhase.equals(phase) || now - shownAt > (terminal ? PAUSE_ON_TERMINAL : PAUSE_IN_LOG).toNanos()) {
            out.print(
                    terminal ? "\r\033[K" + newPhase + " " + amount : newPhase + " " + amount + System.lineSeparator());
            out.flush();
            phase = newPhase;
            shownAt = now;
        }
    }

    private void summarise(JsonNode result) {
        long rejected = result.path("rejected").asLong();
        out.println(format(
                "%,d rows: %,d inserted, %,d updated, %,d rejected.",
                result.path("rows").asLong(),
                result.path("inserted").asLong(),
                result.path("updated").asLong(),
                rejected));
        out.println(
                result.path("dryRun").asBoolean(false)
                        ? "This was a dry run: nothing has changed."
                        : "Schema: " + result.path("schemaId").asString());
        out.println("Fields: "
                + result.path("fields")
                        .valueStream()
                        .map(field -> field.path("name").asString() + " "
                                + field.path("dataType").asString())
                        .collect(Collectors.joining(", ")));
        result.path("sampleRows").forEach(row -> out.println("Sample: " + row));
        result.path("warnings").forEach(warning -> out.println("Warning: " + withFlags(warning.asString())));
        result.path("errors")
                .valueStream()
                .limit(SHOWN_ERRORS)
                .forEach(error -> out.println("Line %s%s: %s"
                        .formatted(
                                error.path("line"),
                                error.hasNonNull("column")
                                        ? ", " + error.path("column").asString()
                                        : "",
                                error.path("message").asString())));
        if (rejected > SHOWN_ERRORS) {
            out.println(format("... and %,d more rejected rows.", rejected - SHOWN_ERRORS));
        }
    }

    /** Turns "dateOrder=dmy" into "--date-order=dmy". */
    private static String withFlags(String message) {
        return PARAMETER
                .matcher(message)
                .replaceAll(
                        name -> "--" + name.group().replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT));
    }

    @com.google.errorprone.annotations.FormatMethod
    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
