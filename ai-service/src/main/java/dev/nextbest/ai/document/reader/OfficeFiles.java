package dev.nextbest.ai.document.reader;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.files.table.Archives;
import dev.nextbest.files.table.ZipDirectory;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Reads Word and PowerPoint files, whose paragraphs and tables have the same elements. They are streamed, where POI
 * would hold many times a part's size in memory.
 */
final class OfficeFiles {
    private static final int MAX_PARTS = 10_000;

    private final PageCollector pages = new PageCollector();
    private final StringBuilder paragraph = new StringBuilder();
    private final List<String> cells = new ArrayList<>();
    private int tableDepth;

    private interface Listener {
        void on(XMLStreamReader xml) throws XMLStreamException;
    }

    private OfficeFiles() {}

    /** Every part is unpacked once to weigh it, since the sizes that an archive states can be false. */
    static DocumentFormat formatOf(Path file) {
        try (ZipFile zip = open(file)) {
            if (zip.size() > MAX_PARTS) {
                throw PageCollector.tooMuch();
            }
            Archives.verify(zip, new PageCollector.SizeCounter());
            return Map.of(
                            "word/document.xml",
                            DocumentFormat.DOCX,
                            "ppt/presentation.xml",
                            DocumentFormat.PPTX,
                            "xl/workbook.xml",
                            DocumentFormat.XLSX)
                    .entrySet()
                    .stream()
                    .filter(mark -> zip.getEntry(mark.getKey()) != null)
                    .map(Map.Entry::getValue)
                    .sorted()
                    .findFirst()
                    .orElseThrow(DocumentFormat::unsupported);
        } catch (IOException | IllegalArgumentException damaged) {
            throw ApiException.badRequest("The file is a damaged zip archive. Save it again.");
        }
    }

    private static ZipFile open(Path file) throws IOException {
        ZipDirectory.check(file);
        return new ZipFile(file.toFile());
    }

    static List<Document.DocumentPage> pages(Path file, DocumentFormat format) {
        OfficeFiles reader = new OfficeFiles();
        try (ZipFile zip = open(file)) {
            for (String part : format == DocumentFormat.DOCX ? List.of("word/document.xml") : slides(zip)) {
                walk(zip, part, reader::on);
                reader.pages.endPage();
            }
            return reader.pages.all();
        } catch (IOException | XMLStreamException damaged) {
            throw format.damaged();
        }
    }

    /** In the order of the presentation, which is not that of their names. */
    private static List<String> slides(ZipFile zip) throws IOException, XMLStreamException {
        Map<String, String> targets = new HashMap<>();
        walk(zip, "ppt/_rels/presentation.xml.rels", xml -> {
            if (xml.isStartElement() && targets.size() < MAX_PARTS) {
                targets.put(xml.getAttributeValue(null, "Id"), String.valueOf(xml.getAttributeValue(null, "Target")));
            }
        });
        List<String> slides = new ArrayList<>();
        walk(zip, "ppt/presentation.xml", xml -> {
            if (xml.isStartElement() && xml.getLocalName().equals("sldId") && slides.size() < MAX_PARTS) {
                IntStream.range(0, xml.getAttributeCount())
                        .mapToObj(xml::getAttributeValue)
                        .flatMap(id -> Stream.ofNullable(targets.get(id)))
                        .limit(1)
                        .forEach(target -> slides.add(target.startsWith("/") ? target.substring(1) : "ppt/" + target));
            }
        });
        return slides;
    }

    private static void walk(ZipFile zip, String part, Listener listener) throws IOException, XMLStreamException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty("jdk.xml.maxElementDepth", 200);
        ZipEntry entry = Optional.ofNullable(zip.getEntry(part)).orElseThrow(() -> new FileNotFoundException(part));
        try (InputStream in = zip.getInputStream(entry)) {
            for (XMLStreamReader xml = factory.createXMLStreamReader(in); xml.hasNext(); ) {
                xml.next();
                listener.on(xml);
            }
        }
    }

    private void on(XMLStreamReader xml) throws XMLStreamException {
        if (xml.isStartElement()) {
            open(xml);
        } else if (xml.isEndElement()) {
            close(xml.getLocalName());
        }
    }

    private void open(XMLStreamReader xml) throws XMLStreamException {
        switch (xml.getLocalName()) {
            case "t" -> {
                while (xml.next() != XMLStreamConstants.END_ELEMENT) {
                    append(xml.isCharacters() ? xml.getText() : "");
                }
            }
            case "tab" -> append(" ");
            case "tbl" -> {
                pages.endTable();
                tableDepth++;
            }
            case "br" -> breakAt("page".equals(xml.getAttributeValue(null, "type")));
            case "lastRenderedPageBreak" -> breakAt(true);
            default -> {}
        }
    }

    private void close(String element) {
        if (element.equals("p")) {
            breakAt(false);
        } else if (element.equals("tc") && tableDepth == 1) {
            pages.count(1);
            cells.add(takeParagraph());
        } else if (element.equals("tr") && tableDepth == 1) {
            pages.addRow(List.copyOf(cells), String.join(" | ", cells));
            cells.clear();
        } else if (element.equals("tbl") && --tableDepth == 0) {
            pages.endTable();
        }
    }

    /** A table stays whole on the page where it starts. Word marks a page that a hard break began a second time. */
    private void breakAt(boolean newPage) {
        if (tableDepth > 0) {
            append(" ");
            return;
        }
        pages.addLine(takeParagraph());
        if (newPage && !pages.isPageEmpty()) {
            pages.endPage();
        }
    }

    private void append(String text) {
        pages.count(text.length());
        paragraph.append(text);
    }

    private String takeParagraph() {
        String text = paragraph.toString().strip();
        paragraph.setLength(0);
        return text;
    }
}
