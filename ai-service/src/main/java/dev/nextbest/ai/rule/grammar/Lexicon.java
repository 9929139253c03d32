package dev.nextbest.ai.rule.grammar;

import dev.nextbest.common.catalog.Ref;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A vocabulary, indexed for one text. */
final class Lexicon {
    private final Vocabulary vocabulary;
    private final NameIndex<Vocabulary.Target> targets;
    private final NameIndex<Ref> segments;
    private final NameIndex<Vocabulary.KnownChannel> channels;
    private final NameIndex<Vocabulary.KnownField> fields;
    private final Map<String, Pattern> patterns = new HashMap<>();

    /** Of a wide schema, each sentence is searched only for the fields that occur somewhere in the text. */
    private final Map<Vocabulary.KnownField, Pattern> mentioned = new LinkedHashMap<>();

    private final List<Vocabulary.KnownField> withMentionedValues;

    Lexicon(Vocabulary vocabulary, String text) {
        this.vocabulary = vocabulary;
        this.targets = new NameIndex<>(
                Stream.concat(
                                vocabulary.categories().stream().map(one -> new Vocabulary.Target("category", one)),
                                vocabulary.offers().stream().map(one -> new Vocabulary.Target("offer", one)))
                        .toList(),
                target -> target.entity().name());
        this.segments = new NameIndex<>(vocabulary.segments(), Ref::name);
        this.channels = new NameIndex<>(vocabulary.channels(), Vocabulary.KnownChannel::name);
        this.fields = new NameIndex<>(vocabulary.fields(), Vocabulary.KnownField::name);
        String lower = Sentence.normal(text);
        vocabulary.longestFirst().forEach(field -> mentioned.put(field, words(field.pattern())));
        mentioned.values().removeIf(name -> !name.matcher(lower).find());
        this.withMentionedValues = vocabulary
                .longestFirst()
                .filter(field -> !field.isFlag()
                        && words(field.valuePattern()).matcher(lower).find())
                .toList();
    }

    Vocabulary vocabulary() {
        return vocabulary;
    }

    NameIndex<Vocabulary.Target> targets() {
        return targets;
    }

    NameIndex<Ref> segments() {
        return segments;
    }

    NameIndex<Vocabulary.KnownChannel> channels() {
        return channels;
    }

    /** A text may have hundreds of sentences, which all ask for the same patterns. */
    Pattern pattern(String regex) {
        return patterns.computeIfAbsent(regex, Pattern::compile);
    }

    /** As whole words. */
    Pattern words(String regex) {
        return pattern(Sentence.OPEN + "(?:" + regex + ")" + Sentence.CLOSE);
    }

    Optional<Vocabulary.Target> target(String words) {
        return targets.named(words).stream().findFirst();
    }

    /** The longest names first. */
    Stream<Vocabulary.KnownField> mentionedIn(Sentence sentence) {
        return mentioned.entrySet().stream()
                .filter(field -> sentence.has(field.getValue()))
                .map(Map.Entry::getKey);
    }

    List<Vocabulary.KnownField> withMentionedValues() {
        return withMentionedValues;
    }

    Stream<Vocabulary.KnownField> fieldsWithValue(String words) {
        return vocabulary.fields().stream()
                .filter(field -> !field.isFlag() && field.stored(words).isPresent());
    }

    boolean isFieldOrValue(String words) {
        return !fields.named(words).isEmpty()
                || fieldsWithValue(words).findAny().isPresent();
    }

    /** Whether the words could say which customers are meant. */
    boolean describesCustomers(String words) {
        return !segments.named(words).isEmpty()
                || fieldsWithValue(words).findAny().isPresent();
    }
}
