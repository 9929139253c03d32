package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.TAKEN;

import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The clauses about whether a field has a value at all. */
final class EmptinessClauses {
    private static final String STATE =
            "(?: (?:is|are|must be)(?<not> not)?|(?<contracted> isn't| aren't| must not be| not))? "
                    + "(?:(?<empty>empty|blank|missing|null|unset)|set|present|filled(?: in)?|provided|on file)";
    private static final String MISSING = "(?:(?<not>non-?)?(?:empty|blank)|missing(?: an?| their)?) ";
    private static final Pattern HAVING = Pattern.compile("\\b(?:with|without|ha(?:ve|s|ving)|no)(?: an?| any)? $");
    private static final Pattern ALSO = Pattern.compile(TAKEN + ",? (?:and|or)(?: an?)? $");
    private static final Pattern END = Pattern.compile(
            " *(?:$|[,;.!?" + TAKEN + "])| (?:and|or|who|but|in|from|for|are|should|can|must|get|only)\\b");

    private EmptinessClauses() {}

    /** "Phone is not empty", and "a missing email". */
    static void takeStated(Sentence sentence, Lexicon lexicon) {
        lexicon.mentionedIn(sentence).forEach(field -> {
            sentence.take(lexicon.words(field.pattern() + STATE), match -> {
                boolean denied = match.group("not") != null || match.group("contracted") != null;
                // A flag that "is set" is true.
                return field.isFlag() && match.group("empty") == null
                        ? Optional.empty()
                        : Optional.of(test(field, (match.group("empty") != null) != denied));
            });
            sentence.take(
                    lexicon.words(MISSING + field.pattern()),
                    match -> Optional.of(test(field, match.group("not") == null)));
        });
    }

    /** "With a phone" and "without an email", once nothing else is said of the field. */
    static void takeImplied(Sentence sentence, Lexicon lexicon) {
        List<Vocabulary.KnownField> fields = lexicon.mentionedIn(sentence)
                .filter(EmptinessClauses::isNoAmount)
                .toList();
        for (Pattern lead : List.of(HAVING, ALSO)) {
            fields.forEach(field -> sentence.take(
                    lexicon.words(field.pattern()),
                    match -> sentence.before(lead, match.start())
                            .filter(before ->
                                    sentence.at(END, match.end()).isPresent() && !followsDenial(sentence, before))
                            .map(before -> test(field, false))));
        }
    }

    /** In "without an email and a phone", the "without" may reach the phone. */
    private static boolean followsDenial(Sentence sentence, Matcher lead) {
        return sentence.clauses().stream().anyMatch(found -> found.denied() && found.end() == lead.start() + 1);
    }

    /** "Without children" is a count of 0, and not a missing one. */
    private static boolean isNoAmount(Vocabulary.KnownField field) {
        return !field.isFlag()
                && (!field.isNumeric()
                        || field.shape() != Vocabulary.ValueShape.PLAIN
                        || Text.snakeCase(field.name()).matches(".*(phone|mobile|_number|_id|code|zip)"));
    }

    private static Clause test(Vocabulary.KnownField field, boolean empty) {
        return new Clause.Test(FieldComparisons.of(new ParsedComparison(
                field.path(), empty ? "is_empty" : "not_empty", null, ParsedComparison.ComparedAs.PRESENCE)));
    }
}
