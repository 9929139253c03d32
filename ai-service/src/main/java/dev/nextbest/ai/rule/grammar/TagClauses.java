package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.OPEN;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;

/** The clauses about a field that holds several items, such as tags. */
final class TagClauses {
    private static final String QUANTIFIER =
            "(?: (?<quantifier>(?:any|all|none|one|both|either|neither)(?: of)?)(?= \\S))?:? ";
    private static final String TAGGED =
            "(?:(?:tagged|labell?ed)(?: with| as)?|(?:the |a )?tags?(?! (?:is|are|ha|inc|con|do|start|end|begin|and |or )))";
    private static final String INCLUDES =
            "(?<not> do(?:es)? not| do(?:es)?n't)? (?:includes?|including|ha(?:s|ve)(?= (?:any|all|none|one|both) ))";

    private TagClauses() {}

    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        lexicon.mentionedIn(sentence).filter(Vocabulary.KnownField::isText).forEach(field -> {
            // Of any other text, "contains" asks for a part.
            String verbs = field.shape() == Vocabulary.ValueShape.TAGS
                    ? INCLUDES.replace("includes?", "includes?|contain(?:s|ing)?")
                    : INCLUDES;
            take(sentence, lexicon, field, field.pattern() + verbs);
        });
        tagField(lexicon.vocabulary()).ifPresent(field -> take(sentence, lexicon, field, "(?<not>(?!))?" + TAGGED));
    }

    /** People type tags in any case. */
    static FieldComparisons having(String field, String operator, List<String> tags) {
        return FieldComparisons.of(
                ParsedComparison.of(field, operator, tags, ParsedComparison.ComparedAs.TEXT_IN_ANY_CASE));
    }

    /** The one that "tagged" is about. */
    private static Optional<Vocabulary.KnownField> tagField(Vocabulary vocabulary) {
        List<Vocabulary.KnownField> lists =
                vocabulary.longestFirst(Vocabulary.ValueShape.TAGS).toList();
        List<Vocabulary.KnownField> named = lists.stream()
                .filter(field -> Text.fold(field.name()).matches(".*(tag|label)s?"))
                .toList();
        List<Vocabulary.KnownField> meant = named.isEmpty() ? lists : named;
        return vocabulary
                .field("tags")
                .or(() -> vocabulary.field("tag"))
                .or(() -> meant.size() == 1 ? Optional.of(meant.get(0)) : Optional.empty());
    }

    private static void take(Sentence sentence, Lexicon lexicon, Vocabulary.KnownField field, String lead) {
        sentence.takeOnwards(
                lexicon.pattern(OPEN + lead + QUANTIFIER),
                match -> ValueList.at(sentence, match.end(), field, lexicon)
                        .map(read -> read.map(tags -> new Clause.Test(comparison(field, match, tags)))));
    }

    private static FieldComparisons comparison(Vocabulary.KnownField field, Matcher match, ValueList tags) {
        String quantifier = requireNonNullElse(match.group("quantifier"), "");
        boolean all = quantifier.isEmpty() ? tags.all() : quantifier.matches("(all|both).*");
        FieldComparisons having = having(
                field.path(),
                all ? "has_all" : "has_any",
                tags.values().stream().map(tag -> field.stored(tag).orElse(tag)).toList());
        return quantifier.startsWith("n") == (match.group("not") == null) ? having.negated() : having;
    }
}
