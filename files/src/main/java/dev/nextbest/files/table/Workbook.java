package dev.nextbest.files.table;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.poi.openxml4j.exceptions.OpenXML4JException;
import org.apache.poi.openxml4j.opc.OPCPackage;
import org.apache.poi.openxml4j.opc.PackageAccess;
import org.apache.poi.openxml4j.opc.PackagePart;
import org.apache.poi.openxml4j.util.ZipInputStreamZipEntrySource;
import org.apache.poi.xssf.eventusermodel.XSSFReader;
import org.jspecify.annotations.Nullable;

/** An open xlsx file. POI finds the parts and reads the styles; the cells are streamed. */
public final class Workbook implements Closeable {
    /** POI holds every part but the sheets and the shared strings in memory. */
    private static final long MAX_LOADED_PART_BYTES = 16L << 20;

    private static final long MAX_UNPACKED_BYTES = 4L << 30;

    private static final String DAMAGED =
            "The file is a zip archive, but not a readable xlsx workbook. Unpack it, or save it again as xlsx or CSV.";

    static {
        // For an archive that it cannot open in place, POI would otherwise unpack every part into memory.
        ZipInputStreamZipEntrySource.setThresholdBytesForTempFiles(0);
    }

    private final OPCPackage zip;
    private final SharedStrings strings;
    private final Map<String, LineSource.Opener> sheets = new LinkedHashMap<>();

    private Workbook(OPCPackage zip, SharedStrings strings) {
        this.zip = zip;
        this.strings = strings;
    }

    private interface Use<T> {
        T of(Workbook workbook) throws IOException;
    }

    /** Throws a 400 if the file is damaged. */
    public static Workbook open(Path file) throws IOException {
        return open(file, workbook -> workbook);
    }

    /** Opens one sheet, whose table then owns the workbook. */
    static TableFile openSheet(Path file, FileOptions options, Consumer<String> warnings) throws IOException {
        return open(file, workbook -> {
            LineSource.Opener sheet = choose(workbook.sheets, options.sheet(), warnings);
            return table(sheet, LineSource.head(sheet, Header.SAMPLE_LINES), options, warnings, workbook);
        });
    }

    /** Of the sheets that have data. */
    public List<String> sheetNames() {
        return List.copyOf(sheets.keySet());
    }

    /** Empty for a sheet without a table, such as a cover note. The table can be read until the workbook is closed. */
    public Optional<TableFile> tableOn(String sheetName, FileOptions options) throws IOException {
        LineSource.Opener sheet = requireNonNull(sheets.get(sheetName));
        List<Line> head = LineSource.head(sheet, Header.SAMPLE_LINES);
        try {
            return Optional.of(table(sheet, head, options, warning -> {}, () -> {}));
        } catch (ApiException noHeader) {
            return Optional.empty();
        }
    }

    /** It is closed if the use fails. */
    private static <T> T open(Path file, Use<T> use) throws IOException {
        Workbook workbook = null;
        try {
            checkArchive(file);
            workbook = new Workbook(OPCPackage.open(file.toFile(), PackageAccess.READ), new SharedStrings());
            workbook.findSheets();
            return use.of(workbook);
        } catch (OpenXML4JException | IOException | RuntimeException failure) {
            if (workbook != null) {
                workbook.close();
            }
            throw failure instanceof ApiException refusal ? refusal : damaged();
        }
    }

    static ApiException damaged() {
        return ApiException.badRequest(DAMAGED);
    }

    @Override
    public void close() throws IOException {
        zip.revert();
        strings.close();
    }

    private static TableFile table(
            LineSource.Opener sheet,
            List<Line> head,
            FileOptions options,
            Consumer<String> warnings,
            Closeable resources)
            throws IOException {
        Header header = Header.in(head, options, warnings);
        Detected detected = new Detected(Detected.Format.XLSX, null, null, header.line());
        return new TableLayout(sheet, head, header, options, false).toTable(detected, warnings, resources);
    }

    private void findSheets() throws IOException, OpenXML4JException {
        XSSFReader reader = new XSSFReader(zip);
        strings.load(reader.getSharedStringsData());
        SheetCells cells =
                new SheetCells(strings, reader.getStylesTable(), Xml.countsFrom1904(reader.getWorkbookData()));
        XSSFReader.SheetIterator iterator = reader.getSheetIterator();
        while (iterator.hasNext()) {
            iterator.next().close();
            PackagePart part = iterator.getSheetPart();
            LineSource.Opener sheet = () -> new SheetLines(part.getInputStream(), cells);
            if (!LineSource.head(sheet, 1).isEmpty()) {
                sheets.put(iterator.getSheetName(), sheet);
            }
        }
    }

    /** Without a name, the first sheet that holds a table rather than a cover note. */
    private static LineSource.Opener choose(
            Map<String, LineSource.Opener> sheets, @Nullable String wanted, Consumer<String> warnings)
            throws IOException {
        List<String> names = sheets.keySet().stream().map(Text::quote).toList();
        if (wanted != null || sheets.isEmpty()) {
            return Optional.ofNullable(sheets.get(wanted))
                    .orElseThrow(() -> ApiException.badRequest(
                            sheets.isEmpty()
                                    ? "The workbook is empty."
                                    : "sheet %s is not among the sheets with data: %s."
                                            .formatted(Text.quote(wanted), names)));
        }
        Map.Entry<String, LineSource.Opener> chosen =
                sheets.entrySet().iterator().next();
        for (Map.Entry<String, LineSource.Opener> sheet : sheets.entrySet()) {
            if (LineSource.head(sheet.getValue(), Header.SAMPLE_LINES).stream()
                            .filter(line -> line.extent() > 1)
                            .count()
                    > 1) {
                chosen = sheet;
                break;
            }
        }
        if (sheets.size() > 1) {
            warnings.accept("Of the sheets %s, only %s was read. Choose another with sheet=."
                    .formatted(names, Text.quote(chosen.getKey())));
        }
        return chosen.getValue();
    }

    private static void checkArchive(Path file) throws IOException {
        ZipDirectory.check(file);
        try (ZipFile archive = new ZipFile(file.toFile())) {
            boolean loadsTooMuch = archive.stream()
                    .anyMatch(
                            part -> part.getName().matches("(?i).*(styles|workbook|theme\\d*|types\\])\\.xml|.*\\.rels")
                                    && part.getSize() > MAX_LOADED_PART_BYTES);
            if (loadsTooMuch || archive.stream().mapToLong(ZipEntry::getSize).sum() > MAX_UNPACKED_BYTES) {
                throw ApiException.tooLarge(
                        "The workbook unpacks to more than 4 GB, or has more than 16 MB of styles. Save it as CSV.");
            }
            if (archive.stream().noneMatch(part -> part.getName().matches("(?i).*workbook[^/]*\\.xml"))) {
                throw damaged();
            }
            Archives.verify(archive, OutputStream.nullOutputStream());
        }
    }
}
