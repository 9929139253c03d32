package dev.nextbest.common.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;

/** Writes CSV that a spreadsheet opens as data and never as formulas. */
public final class Csv {
    public static final String MEDIA_TYPE = "text/csv";

    private static final String FORMULA_STARTS = "=+-@\t\r";

    /** Its quote is never closed. */
    private static final String FAILED = "\"THE EXPORT FAILED HERE AND IS NOT COMPLETE";

    /** Lets that line out before the connection breaks. */
    private static final Duration FLUSH_TIME = Duration.ofMillis(200);

    private Csv() {}

    /** A column's heading, and how to get its cell: a number, a timestamp, JSON, text, or null for an empty one. */
    public record Column<T>(String heading, Function<T, @Nullable Object> cell) {}

    /** If the pages fail midway, the connection breaks. What was saved until then says so, and is not valid CSV. */
    public static <T> ResponseEntity<Flux<byte[]>> download(String name, List<Column<T>> columns, Flux<List<T>> pages) {
        Flux<byte[]> rows = pages.publishOn(Schedulers.parallel(), 1)
                .map(page -> lines(page.stream()
                        .map(item -> columns.stream()
                                .map(column -> text(column.cell().apply(item)))
                                .toList())));
        byte[] headings = lines(Stream.of(columns.stream().map(Column::heading).toList()));
        return Downloads.of(
                name + ".csv",
                new MediaType(MediaType.valueOf(MEDIA_TYPE), UTF_8),
                rows.onErrorResume(failure -> Mono.just(FAILED.getBytes(UTF_8))
                                .concatWith(Mono.delay(FLUSH_TIME).then(Mono.error(failure))))
                        .startWith(List.of(headings)));
    }

    /** A JSON value as a cell. */
    public static @Nullable Object cellOf(JsonNode value) {
        if (value.isNumber()) {
            return value.decimalValue();
        }
        return value.isContainer() ? value : value.asString(null);
    }

    private static String text(@Nullable Object cell) {
        if (cell instanceof Number number) {
            return new BigDecimal(number.toString()).toPlainString();
        }
        if (cell instanceof Instant instant) {
            return Timestamps.format(instant);
        }
        String text = cell instanceof Enum<?> constant ? Text.lower(constant) : Objects.toString(cell, "");
        return !text.isEmpty() && FORMULA_STARTS.indexOf(text.charAt(0)) >= 0 ? "'" + text : text;
    }

    private static byte[] lines(Stream<List<String>> rows) {
        StringWriter out = new StringWriter();
        try (CsvWriter csv = CsvWriter.builder().build(out)) {
            rows.forEach(csv::writeRecord);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString().getBytes(UTF_8);
    }
}
