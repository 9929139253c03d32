package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.OPEN;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The clauses about how a text starts or ends, or what it contains. */
final class TextClauses {
    private static final Pattern ANY_CASE = Pattern.compile(
            "\\(?\\b(?:ignor(?:e|ing) (?:the )?case|in any case|case[ -]insensitive(?:ly)?|(?:regardless of|whatever (?:the|its)) case)\\b\\)?");
    private static final String VERB =
            "(?: (?:that|which))?(?<not> do(?:es)? not| do(?:es)?n't| must not| not)?(?: must)? "
                    + "(?:(?<ends>end(?:s|ing)? (?:with|in))|(?<starts>(?:start(?:s|ing)?|begin(?:s|ning)?) with)|contain(?:s|ing)?) ";

    private TextClauses() {}

    /** It holds for every comparison of text in the sentence. */
    static void takeIgnoringCase(Sentence sentence) {
        sentence.scan(ANY_CASE, match -> {
            sentence.ignoreCase();
            sentence.mark(match.start(), match.end(), new Clause.Modifier());
        });
    }

    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        lexicon.mentionedIn(sentence)
                .filter(field -> !field.isFlag())
                .forEach(field -> sentence.takeOnwards(
                        lexicon.pattern(OPEN + field.pattern() + VERB),
                        match -> ValueList.at(sentence, match.end(), field, lexicon)
                                .map(read -> read.map(values -> test(sentence, field, match, values)))));
    }

    private static Clause test(Sentence sentence, Vocabulary.KnownField field, Matcher match, ValueList list) {
        String operator = operatorOf(match);
        // No text has two endings, so "ends with .de and .at" means either.
        boolean any = !list.all() || !operator.equals("contains");
        FieldComparisons comparisons = new FieldComparisons(
                list.values().stream()
                        .map(value -> ParsedComparison.of(field.path(), operator, value, sentence.textComparison()))
                        .toList(),
                any,
                false);
        return new Clause.Test(match.group("not") == null ? comparisons : comparisons.negated());
    }

    private static String operatorOf(Matcher match) {
        if (match.group("ends") != null) {
            return "ends_with";
        }
        return match.group("starts") == null ? "contains" : "starts_with";
    }
}
