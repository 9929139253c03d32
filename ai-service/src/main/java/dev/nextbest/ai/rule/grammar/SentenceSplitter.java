package dev.nextbest.ai.rule.grammar;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Divides a text into sentences, and each before its exceptions. It never divides a name or a quotation. */
final class SentenceSplitter {
    private static final Pattern BREAK = Pattern.compile("(?<stop>(?<!\\bmin|\\bmax|\\b[ap]\\.m)[.;!](?:\\s+|$)|\\R)"
            + "|,? (?:and |but (?=exclude))?(?=excluding\\b|exclude\\b|but not\\b"
            + "|(?<!(?:everyone|everybody|anyone|anybody|all customers|(?:every|any) day),? )except\\b)");
    private static final Pattern QUOTATION = Pattern.compile("(?<![\\p{L}\\d])\"[^\"\\n]{1,255}\"");

    private SentenceSplitter() {}

    static List<List<String>> split(String written, Vocabulary vocabulary) {
        String text = written.replace(Sentence.TAKEN, '|').replaceAll("\\h+", " ");
        String lower = Sentence.lower(text);
        BitSet whole = undivided(lower, vocabulary);
        List<List<String>> sentences = new ArrayList<>(List.of(new ArrayList<>()));
        int start = 0;
        for (Matcher gap = BREAK.matcher(lower); gap.find(); ) {
            if (whole.get(gap.start(), gap.end() + (gap.group("stop") == null ? 1 : 0))
                    .isEmpty()) {
                append(sentences, text.substring(start, gap.start()));
                start = gap.end();
                // "Except students" belongs to the sentence before it, even after a full stop.
                if (gap.group("stop") != null
                        && !Stream.of("except", "excluding", "but not").anyMatch(lower.substring(start)::startsWith)) {
                    sentences.add(new ArrayList<>());
                }
            }
        }
        append(sentences, text.substring(start));
        return sentences;
    }

    private static void append(List<List<String>> sentences, String part) {
        if (!part.isBlank()) {
            sentences.get(sentences.size() - 1).add(part.strip());
        }
    }

    private static BitSet undivided(String text, Vocabulary vocabulary) {
        BitSet whole = new BitSet();
        QUOTATION.matcher(text).results().forEach(quoted -> whole.set(quoted.start(), quoted.end()));
        names(vocabulary)
                .map(Sentence::normal)
                .filter(name ->
                        !Text.fold(name).isEmpty() && BREAK.matcher(" " + name).find())
                .forEach(name -> {
                    for (int at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + name.length())) {
                        whole.set(at, at + name.length());
                    }
                });
        return whole;
    }

    private static Stream<String> names(Vocabulary vocabulary) {
        return Stream.concat(
                Stream.of(vocabulary.offers(), vocabulary.categories(), vocabulary.segments())
                        .flatMap(List::stream)
                        .map(Ref::name),
                vocabulary.channels().stream().map(Vocabulary.KnownChannel::name));
    }
}
