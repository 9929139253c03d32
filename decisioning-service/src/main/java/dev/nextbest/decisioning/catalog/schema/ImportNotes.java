package dev.nextbest.decisioning.catalog.schema;

import dev.nextbest.common.json.Default;
import dev.nextbest.files.value.ExportArtifact;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What imports have learned of a schema, apart from its fields.
 *
 * @param confirmedTypes the fields whose type a person has chosen. It does not give way to a file's values.
 * @param booleanWords by field, how a guessed boolean was spelt, so that nothing is lost if it becomes text
 * @param keyArtifacts what exporters have added to its keys. An id with or without that is the same customer's.
 */
public record ImportNotes(
        @Default("[]") List<String> confirmedTypes,
        @Default("{}") Map<String, BooleanWords> booleanWords,
        @Default("[]") List<ExportArtifact> keyArtifacts) {
    public static final ImportNotes NONE = new ImportNotes(List.of(), Map.of(), List.of());

    /** The words for true and false. */
    public record BooleanWords(String whenTrue, String whenFalse) {
        /** For a field from before they were noted. A column that turns out to be text seldom began with true and false. */
        static final BooleanWords USUAL = new BooleanWords("yes", "no");

        public String of(boolean value) {
            return value ? whenTrue : whenFalse;
        }
    }

    /** Sorted, so that equal notes are stored alike. */
    public ImportNotes {
        confirmedTypes = confirmedTypes.stream().distinct().sorted().toList();
        booleanWords = new TreeMap<>(booleanWords);
        keyArtifacts = keyArtifacts.stream().distinct().sorted().toList();
    }

    public BooleanWords wordsOf(String field) {
        return booleanWords.getOrDefault(field, BooleanWords.USUAL);
    }

    public ImportNotes confirming(String field) {
        return new ImportNotes(
                Stream.concat(confirmedTypes.stream(), Stream.of(field)).toList(), booleanWords, keyArtifacts);
    }

    public ImportNotes spelling(String field, BooleanWords words) {
        Map<String, BooleanWords> all = new TreeMap<>(booleanWords);
        all.put(field, words);
        return new ImportNotes(confirmedTypes, all, keyArtifacts);
    }

    public ImportNotes withArtifacts(Collection<ExportArtifact> more) {
        return new ImportNotes(
                confirmedTypes,
                booleanWords,
                Stream.concat(keyArtifacts.stream(), more.stream()).toList());
    }
}
