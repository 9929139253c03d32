package dev.nextbest.files.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.error.ApiException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How a text file's bytes become characters.
 *
 * @param strayBytes whether a UTF-8 file also holds single Windows-1252 bytes, as one does after an edit in an old tool
 */
record TextEncoding(Charset charset, boolean strayBytes) {
    static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    private static final List<Map.Entry<String, String>> BYTE_ORDER_MARKS = List.of(
            Map.entry("fffe0000", "UTF-32LE"),
            Map.entry("0000feff", "UTF-32BE"),
            Map.entry("fffe", "UTF-16LE"),
            Map.entry("feff", "UTF-16BE"));

    static TextEncoding detect(Path file, @Nullable Charset given, Consumer<String> warnings) throws IOException {
        if (given != null) {
            return new TextEncoding(given, false);
        }
        Optional<Charset> wide = wideCharset(firstBytes(file, 512));
        return wide.isPresent() ? new TextEncoding(wide.get(), false) : judge(Utf8Statistics.of(file), warnings);
    }

    static byte[] firstBytes(Path file, int count) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(count);
        }
    }

    /** By the byte-order mark or, without one, by the zero byte in every Latin letter. */
    private static Optional<Charset> wideCharset(byte[] start) {
        String hex = HexFormat.of().formatHex(start);
        for (Map.Entry<String, String> mark : BYTE_ORDER_MARKS) {
            if (hex.startsWith(mark.getKey())) {
                return Optional.of(Charset.forName(mark.getValue()));
            }
        }
        int[] zeros = new int[2];
        for (int i = 0; i < start.length; i++) {
            zeros[i % 2] += start[i] == 0 ? 1 : 0;
        }
        int most = Math.max(zeros[0], zeros[1]);
        if (most * 4 <= start.length || Math.min(zeros[0], zeros[1]) * 4 > most) {
            return Optional.empty();
        }
        return Optional.of(zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE);
    }

    private static TextEncoding judge(Utf8Statistics statistics, Consumer<String> warnings) {
        if (statistics.looksBinary()) {
            throw ApiException.badRequest("The file is not text. " + TableFile.SEND_A_TABLE);
        }
        if (statistics.invalid() == 0) {
            return new TextEncoding(UTF_8, false);
        }
        if (statistics.looksNonLatin()) {
            throw ApiException.badRequest(
                    "Line %d is not UTF-8 and does not look like Western European text. Save the file as UTF-8, or name its code page, as in encoding=windows-1251, GBK or Shift_JIS."
                            .formatted(statistics.firstInvalidLine()));
        }
        boolean mixed = statistics.valid() * 10 >= statistics.invalid();
        warnings.accept(
                "Line %d is not UTF-8, so %s read as Windows-1252. If letters look wrong, name the code page with encoding=."
                        .formatted(statistics.firstInvalidLine(), mixed ? "such bytes were" : "the file was"));
        return new TextEncoding(mixed ? UTF_8 : WINDOWS_1252, mixed);
    }
}
