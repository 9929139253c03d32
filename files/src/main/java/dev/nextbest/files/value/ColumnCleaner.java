package dev.nextbest.files.value;

import dev.nextbest.common.text.Text;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the {@link ExportArtifact}s out of one column. Whether a point or a comma is one depends on the whole column. */
public final class ColumnCleaner {
    private static final Pattern CODE_NAME = Pattern.compile(
            "(.*_)?(id|key|zip|zipcode|postcode|plz|code|phone|telephone|tel|mobile|fax|sku|ean|upc|iban|no|nr|number)\\d?");

    /** Elsewhere an apostrophe may begin a word, as in '90s. */
    private static final Pattern NUMBER_OR_FORMULA = Pattern.compile("(?s).([=+@-].*|\\d[\\d ()+,./:-]*)");

    private final boolean codes;
    private final Map<ExportArtifact, String> examples = new EnumMap<>(ExportArtifact.class);
    private final Set<ExportArtifact> refuted = EnumSet.noneOf(ExportArtifact.class);

    /** @param name in snake case */
    public ColumnCleaner(String name, boolean isKey) {
        this.codes = isKey || CODE_NAME.matcher(name).matches();
    }

    /** For the first pass. Returns the cell without what can be told from it alone. */
    public Cell observe(Cell cell) {
        String text = cell.text();
        if (codes) {
            weigh(ExportArtifact.DECIMAL_ZERO, '.', text);
            weigh(ExportArtifact.THOUSANDS_SEPARATOR, ',', text);
        }
        ExportArtifact prefix = prefixOf(text);
        if (prefix == null) {
            return cell;
        }
        examples.putIfAbsent(prefix, text);
        return Cell.of(prefix.removeFrom(text));
    }

    /** @param storedAsText false for a column of numbers or dates, whose reader knows what a point or a comma means */
    public Cell clean(Cell cell, boolean storedAsText) {
        String text = cell.text();
        for (ExportArtifact artifact : examples.keySet()) {
            boolean applies = isPrefix(artifact) ? artifact == prefixOf(text) : storedAsText && artifact.isIn(text);
            if (applies) {
                return Cell.of(artifact.removeFrom(text));
            }
        }
        return cell;
    }

    /** What {@link #clean} removes, each with the first value that had it. */
    public Map<ExportArtifact, String> found(boolean storedAsText) {
        Map<ExportArtifact, String> found = new EnumMap<>(ExportArtifact.class);
        examples.forEach((artifact, example) -> {
            if (storedAsText || isPrefix(artifact)) {
                found.put(artifact, example);
            }
        });
        return found;
    }

    public Stream<String> warnings(String column, boolean storedAsText) {
        return found(storedAsText).entrySet().stream()
                .map(found ->
                        "In %s, values such as %s are read as %s, without what an exporter or a spreadsheet added."
                                .formatted(
                                        Text.quote(column),
                                        Text.quote(found.getValue()),
                                        Text.quote(found.getKey().removeFrom(found.getValue()))));
    }

    /** Among 1.0, 1.1 and 1.2, the zero is part of the id. */
    private void weigh(ExportArtifact artifact, char mark, String text) {
        if (text.indexOf(mark) < 0 || refuted.contains(artifact)) {
            return;
        }
        if (artifact.isIn(text)) {
            examples.putIfAbsent(artifact, text);
        } else {
            refuted.add(artifact);
            examples.remove(artifact);
        }
    }

    private @Nullable ExportArtifact prefixOf(String text) {
        if (!text.startsWith("'") && !text.startsWith("`")) {
            return null;
        }
        ExportArtifact prefix = text.startsWith("'") ? ExportArtifact.APOSTROPHE : ExportArtifact.BACKTICK;
        return prefix.isIn(text) && (codes || NUMBER_OR_FORMULA.matcher(text).matches()) ? prefix : null;
    }

    private static boolean isPrefix(ExportArtifact artifact) {
        return artifact == ExportArtifact.APOSTROPHE || artifact == ExportArtifact.BACKTICK;
    }
}
