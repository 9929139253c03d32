package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.TAKEN;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The clauses that name a segment. */
final class SegmentClauses {
    private static final Pattern ADDRESSING = Pattern.compile(
            "^|\\b(?:(?<!equal )to|for|from|in|of|exclude|excluding|except|but|than|only|block|skip|omit|suppress|contact|target) ");
    private static final Pattern NEXT_IN_LIST = Pattern.compile("(?:,? (?:and|or)|,) ");
    private static final Pattern ARTICLE = Pattern.compile("(?:the |our |all )?(?:segment )?");
    private static final Pattern END_OF_NAME = Pattern.compile(
            "$|[,:;.!?]| (?:members|customers|from|for|and|or|who|with|without|should|can|cannot|must|may|are|only|on|get|see|receive|do|never)\\b");
    private static final Pattern RELATIVE = Pattern.compile(" (?:who|with|without|from|on|should|can|must|may|are)\\b");
    private static final Pattern WORD_START = Pattern.compile("(?<![^ (-])(?=[^ " + TAKEN + "])");
    private static final Pattern MARKED = Pattern.compile(
            "\\b(?:in|of|from) (?:the )?(?:(?<name>(?:(?!(?:in|of|the)\\b)[\\p{L}\\d_-]++ ){0,3}[\\p{L}\\d_-]++) segment\\b"
                    + "|segment (?<after>\"[^\"]{1,100}\"|'[^']{1,100}'|(?!(?:and|or|not|who|with|in)\\b)[\\p{L}\\d][\\p{L}\\d@._-]{0,100}+))");

    private final Sentence sentence;
    private final Lexicon lexicon;

    SegmentClauses(Sentence sentence, Lexicon lexicon) {
        this.sentence = sentence;
        this.lexicon = lexicon;
    }

    /** A name that stands where customers are named, before "Over 65s" or "No email" is read as a condition. */
    void takeAddressed() {
        sentence.scan(ADDRESSING, lead -> {
            Optional<Integer> end = takeAddressedAt(lead.end());
            while (end.isPresent()) {
                end = sentence.at(NEXT_IN_LIST, end.get()).flatMap(joint -> takeAddressedAt(joint.end()));
            }
        });
    }

    /** With the word "segment", it need not exist: a request may name it. */
    void takeMarked() {
        sentence.take(MARKED, match -> {
            String name = sentence.asWritten(match, match.group("name") == null ? "after" : "name")
                    .replaceAll("^[\"'“‘]|[\"'”’.]$", "");
            return Optional.of(new Clause.Membership(
                    lexicon.segments().named(Sentence.normal(name)).stream()
                            .map(Ref::name)
                            .findFirst()
                            .orElse(name),
                    false));
        });
    }

    void takeRemaining() {
        sentence.scan(
                WORD_START,
                word -> lexicon.segments()
                        .at(sentence.rest(), word.start(), end -> true)
                        .filter(name -> !Sentence.hasOnlyFillers(sentence.between(word.start(), name.end())))
                        .ifPresent(name -> add(word.start(), name)));
    }

    private Optional<Integer> takeAddressedAt(int start) {
        int afterArticle = sentence.at(ARTICLE, start).orElseThrow().end();
        Optional<Stretch<List<Ref>>> name = nameAt(start, start).or(() -> nameAt(start, afterArticle));
        name.ifPresent(found -> add(start, found));
        return name.map(Stretch::end);
    }

    private Optional<Stretch<List<Ref>>> nameAt(int start, int nameStart) {
        return lexicon.segments()
                .at(
                        sentence.rest(),
                        nameStart,
                        end -> sentence.at(END_OF_NAME, end).isPresent())
                .filter(name -> isMarked(start, name) || isMeant(nameStart, name));
    }

    /** A segment may be named "Members", or like a value that the sentence goes on to compare. */
    private boolean isMeant(int start, Stretch<List<Ref>> name) {
        String words = sentence.between(start, name.end());
        if (!Sentence.hasOnlyFillers(words)) {
            return !lexicon.isFieldOrValue(words);
        }
        boolean asStored = sentence.asWritten(start, name.end())
                .equals(name.meaning().get(0).name());
        return (asStored && start > 0)
                || (!words.contains("customer")
                        && sentence.at(RELATIVE, name.end()).isEmpty());
    }

    private boolean isMarked(int start, Stretch<List<Ref>> name) {
        return sentence.between(start, name.end()).contains("segment");
    }

    private void add(int start, Stretch<List<Ref>> name) {
        sentence.add(
                start,
                name.end(),
                name.meaning().size() == 1
                        ? new Clause.Membership(name.meaning().get(0).name(), !isMarked(start, name))
                        : new Clause.Obstacle(
                                Text.quote(sentence.asWritten(start, name.end())) + " could be more than one segment"));
    }
}
