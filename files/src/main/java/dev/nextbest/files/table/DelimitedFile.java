package dev.nextbest.files.table;

import dev.nextbest.common.error.ApiException;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Opens CSV and its relatives. */
final class DelimitedFile {
    /** On a tie the earlier wins, because commas also occur inside values. */
    private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

    private static final Pattern DECLARED_SEPARATOR = Pattern.compile("(?i)^\"?sep=([^\\p{Alnum}\"\\r\\n])\"?\\R");

    /** How well a separator explains the first lines. */
    private record Fit(char separator, long agreeingLines, int width) {}

    private DelimitedFile() {}

    static TableFile open(TextFile file, FileOptions options, Consumer<String> warnings) throws IOException {
        if (file.start().matches("(?is)<(\\?xml|!doctype|html|table).*")) {
            throw ApiException.badRequest("The file is HTML or XML. " + TableFile.SEND_A_TABLE);
        }
        char separator = options.separator() == null ? detectSeparator(file) : options.separator();
        LineSource.Opener lines = () -> new DelimitedLines(file, separator);
        List<Line> head = LineSource.head(lines, Header.SAMPLE_LINES);
        Header header = Header.in(head, options, warnings);
        Detected.Format format = separator == '\t' ? Detected.Format.TSV : Detected.Format.CSV;
        Detected detected = new Detected(format, file.encodingName(), String.valueOf(separator), header.line());
        return new TableLayout(lines, head, header, options, true).toTable(detected, warnings, () -> {});
    }

    private static char detectSeparator(TextFile file) throws IOException {
        Matcher declared = DECLARED_SEPARATOR.matcher(file.start());
        if (declared.find()) {
            return declared.group(1).charAt(0);
        }
        Fit best = new Fit(',', 0, 1);
        for (char separator : SEPARATORS) {
            Fit fit = fit(separator, LineSource.head(() -> new DelimitedLines(file, separator), Header.SAMPLE_LINES));
            if (Comparator.comparingLong(Fit::agreeingLines)
                            .thenComparingInt(Fit::width)
                            .compare(fit, best)
                    > 0) {
                best = fit;
            }
        }
        return best.separator();
    }

    /** A separator that splits no line of names is part of the values, like the comma in a column of 1,5 and 2,5. */
    private static Fit fit(char separator, List<Line> head) {
        Map<Integer, Long> linesByWidth = head.stream()
                .filter(line -> line.cells().size() > 1)
                .collect(Collectors.groupingBy(line -> line.cells().size(), Collectors.counting()));
        boolean splitsNames = head.stream().anyMatch(line -> line.cells().size() > 1 && !Header.looksLikeData(line));
        return linesByWidth.entrySet().stream()
                .map(width -> new Fit(separator, splitsNames ? width.getValue() : 1, width.getKey()))
                .max(Comparator.comparingLong(Fit::agreeingLines).thenComparingInt(Fit::width))
                .orElse(new Fit(separator, 0, 0));
    }
}
