package dev.nextbest.files.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Finds the one table in a zip archive. */
final class ZippedTable {
    private static final int MAX_ENTRIES = 10_000;
    private static final int MAX_LISTED = 10;

    /** The format's own code page. It has a character for every byte, so no name is refused. */
    private static final Charset LEGACY_NAMES = Charset.forName("IBM437");

    /** Folders, and what operating systems, Excel and Spark leave in them. */
    private static final Pattern SYSTEM_FILE = Pattern.compile(
            "(?is).*/|(.*/)?(__MACOSX/.*|\\.[^./].*|~\\$[^/]*|Thumbs\\.db|desktop\\.ini|Icon\r|_SUCCESS)");

    private static final Pattern DOCUMENT = Pattern.compile(
            "(?is)(.*/)?(read_?me|licen[cs]e|notice)(\\.txt)?|.*\\.(md|pdf|docx?|pptx?|rtf|html?|png|jpe?g|gif|log|md5|sha\\d+)");

    private static final Pattern OFFICE_PART = Pattern.compile("(?i)\\[Content_Types]\\.xml|xl[/\\\\]workbook\\.xml");

    private ZippedTable() {}

    static ZipFile open(Path file) throws IOException {
        ZipDirectory.check(file);
        try {
            return new ZipFile(file.toFile(), LEGACY_NAMES);
        } catch (ZipException | EOFException | IllegalArgumentException refused) {
            throw refusal(String.valueOf(refused.getMessage()));
        }
    }

    /** A workbook is a zip archive too. */
    static boolean isOfficeFile(Path file) throws IOException {
        try (ZipFile zip = open(file)) {
            return entries(zip).stream()
                    .anyMatch(entry -> OFFICE_PART.matcher(entry.getName()).matches());
        }
    }

    static ZipEntry find(ZipFile zip, Consumer<String> warnings) {
        if (zip.getEntry("mimetype") != null && zip.getEntry("content.xml") != null) {
            throw ApiException.badRequest("The file is an OpenDocument file, such as .ods. " + TableFile.SEND_A_TABLE);
        }
        List<ZipEntry> files = without(SYSTEM_FILE, entries(zip));
        List<ZipEntry> tables = without(DOCUMENT, files);
        if (tables.isEmpty()) {
            throw ApiException.badRequest("The zip archive holds no table. " + TableFile.SEND_A_TABLE);
        }
        if (tables.size() > 1) {
            throw ApiException.badRequest(
                    "The zip archive holds %d tables: %s. Send one at a time.".formatted(tables.size(), list(tables)));
        }
        if (files.size() > 1) {
            warnings.accept("Of the files %s, only %s was read.".formatted(list(files), list(tables)));
        }
        return tables.get(0);
    }

    private static List<ZipEntry> entries(ZipFile zip) {
        if (zip.size() > MAX_ENTRIES) {
            throw ApiException.tooLarge("The zip archive has more than 10,000 entries. Pack only the table.");
        }
        try {
            return zip.stream().map(ZipEntry.class::cast).toList();
        } catch (IllegalArgumentException malformedName) {
            throw refusal("");
        }
    }

    private static List<ZipEntry> without(Pattern names, List<ZipEntry> entries) {
        return entries.stream()
                .filter(entry ->
                        !names.matcher(entry.getName().replace('\\', '/')).matches())
                .toList();
    }

    private static String list(List<ZipEntry> entries) {
        return entries.stream()
                .limit(MAX_LISTED)
                .map(entry -> Text.quote(shownName(entry.getName())))
                .collect(Collectors.joining(", ", "", entries.size() > MAX_LISTED ? " and more" : ""));
    }

    /** Many programs write names in UTF-8 without saying so. */
    private static String shownName(String name) {
        String utf8 = new String(name.getBytes(LEGACY_NAMES), UTF_8);
        return LEGACY_NAMES.newEncoder().canEncode(name) && utf8.indexOf(0xFFFD) < 0 ? utf8 : name;
    }

    /** The JDK tells its reasons apart only by their wording. */
    private static ApiException refusal(String reason) {
        if (reason.contains("encrypted")) {
            return ApiException.badRequest("The zip archive is encrypted. Pack the file again without a password.");
        }
        return ApiException.badRequest(
                reason.contains("compression method")
                        ? "The zip archive is compressed by a method other than Deflate. Pack the file again with Deflate, or with gzip."
                        : "The file is a zip archive or an xlsx workbook that is damaged or cut short. Save it again.");
    }
}
