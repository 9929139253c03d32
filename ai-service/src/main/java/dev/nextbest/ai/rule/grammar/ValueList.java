package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.TAKEN;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Values such as "vip or gold", as they were written.
 *
 * @param all joined by "and"
 */
record ValueList(List<String> values, boolean all) {
    private static final int MAX_VALUES = 30;

    private static final Pattern QUOTED = Pattern.compile("\"[^\"" + TAKEN + "]{1,100}\"|'[^'" + TAKEN + "]{1,100}'");
    private static final Pattern WORD =
            Pattern.compile("(?!(?:and|or|nor|not|no|who|with|in)(?: |$))[^\\s,;\"()" + TAKEN + "]{1,100}+");
    private static final Pattern JOINT = Pattern.compile(",? (?:(?<and>and)|(?<or>n?or)) |, ");
    private static final Pattern END = Pattern.compile(
            " *(?:$|[,;(" + TAKEN + "])| (?:and|n?or|who|with|without|but|in|from|for|are|should|can|must|get)\\b");

    /** Reads as far as the words can only be values: "tagged vip and over 25" has one tag. */
    static Optional<Stretch<ValueList>> at(Sentence sentence, int start, Vocabulary.KnownField field, Lexicon lexicon) {
        Pattern known = lexicon.pattern(field.valuePattern() + "(?![^\\s,;()" + TAKEN + "])");
        List<String> values = new ArrayList<>();
        String conjunction = "";
        int end = start;
        Optional<Stretch<String>> next = plain(sentence, start, known).or(() -> word(sentence, start));
        while (next.isPresent() && values.size() < MAX_VALUES) {
            values.add(next.get().meaning());
            end = next.get().end();
            String soFar = conjunction;
            Optional<Matcher> joint =
                    sentence.at(JOINT, end).filter(one -> soFar.isEmpty() || soFar.equals(conjunctionOf(one)));
            next = joint.flatMap(one -> plain(sentence, one.end(), known)
                    .or(() -> word(sentence, one.end())
                            .filter(word -> isValue(word, sentence)
                                    && (one.group("and") == null || !meansSomethingElse(word, lexicon)))));
            conjunction = next.isPresent() ? conjunctionOf(joint.orElseThrow()) : conjunction;
        }
        return values.isEmpty()
                ? Optional.empty()
                : Optional.of(new Stretch<>(new ValueList(values, conjunction.equals("and")), end));
    }

    private static String conjunctionOf(Matcher joint) {
        if (joint.group("and") != null) {
            return "and";
        }
        return joint.group("or") == null ? "" : "or";
    }

    /** A value in quotes, or one that the field is known to have. Either may have several words. */
    private static Optional<Stretch<String>> plain(Sentence sentence, int start, Pattern known) {
        return sentence.at(QUOTED, start)
                .map(quoted -> new Stretch<>(sentence.asWritten(start + 1, quoted.end() - 1), quoted.end()))
                .or(() -> sentence.at(known, start).map(value -> written(sentence, value)));
    }

    private static Optional<Stretch<String>> word(Sentence sentence, int start) {
        return sentence.at(WORD, start).map(word -> written(sentence, word));
    }

    private static Stretch<String> written(Sentence sentence, Matcher match) {
        return new Stretch<>(sentence.asWritten(match.start(), match.end()), match.end());
    }

    private static boolean isValue(Stretch<String> word, Sentence sentence) {
        String lower = Sentence.lower(word.meaning());
        return sentence.at(END, word.end()).isPresent()
                && (lower.length() == 1 || !Sentence.isFiller(lower))
                && !lower.matches(
                        "adults?|minors?|living|converted|purchased|bought|clicked|dismissed|accepted|\\w+n't");
    }

    /** As in "tagged vip and married". */
    private static boolean meansSomethingElse(Stretch<String> word, Lexicon lexicon) {
        String lower = Sentence.lower(word.meaning());
        return lexicon.isFieldOrValue(lower) || lexicon.describesCustomers(lower);
    }
}
