package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.TAKEN;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The words that make a sentence name those who must not get an offer, or the times at which nobody may. */
final class Exclusions {
    private static final Pattern LEADING =
            Pattern.compile("^(?:(?:(?:on|at) (?:the )?" + DaySet.WORDS + "|" + HourRange.WORDS + "),? )?"
                    + "\\W*+(?:(?:please|the|for|on) \\W*+){0,2}(?<words>(?:do not|don't|never|must not|stop) "
                    + "(?=show|offer|target|contact|send|include|recommend|promote|give|e-?mail|message|disturb|get|see|receive|"
                    + TAKEN + ")"
                    + "|(?:exclude|excluding|except(?: for)?|but not|suppress|block|hide|withhold|skip|omit|remove|(?:leave|filter|rule) out)\\b"
                    + "|(?<denial>no (?=offers|contact|messages|" + TAKEN + ")"
                    + "|(?:(?:is|are) not|isn't|aren't|not) (?=(?:available |offered |shown )?(?:for|to)\\b)))");
    private static final Pattern PREDICATE = Pattern.compile(
            "(?:(?:should|must|can|may) ?(?:not|never)|can't|shouldn't|mustn't) (?=get|see|receive|go |be |have "
                    + TAKEN + ")" + "|(?:are|is) (?:not eligible|ineligible|excluded)");
    private static final Pattern ALL_BUT = Pattern.compile(
            "\\b(?:everyone|everybody|anyone|anybody|all customers|all),? (?:but(?! not| only)|except(?: for)?|other than)\\b");

    private Exclusions() {}

    static void takeFrom(Sentence sentence) {
        Matcher leading = LEADING.matcher(sentence.rest());
        Matcher predicate = PREDICATE.matcher(sentence.rest());
        if (leading.find() && (leading.group("denial") == null || !followsSegment(sentence, leading.start("words")))) {
            sentence.reverse(leading.start("words"), leading.end("words"));
        } else if (predicate.find()) {
            sentence.reverse(predicate.start(), predicate.end());
        }
        Matcher allBut = ALL_BUT.matcher(sentence.rest());
        if (allBut.find()) {
            takeAllBut(sentence, allBut);
        }
    }

    /** After another condition, it would turn that one round too. */
    private static void takeAllBut(Sentence sentence, Matcher match) {
        if (Sentence.hasOnlyFillers(sentence.between(0, match.start())) && !followsSegment(sentence, match.start())) {
            sentence.reverse(match.start(), match.end());
        } else {
            sentence.mark(match.start(), match.end(), new Clause.Obstacle("it is unclear what the exception is to"));
        }
    }

    /** "For Managers, not for Students" does not exclude the Managers. */
    private static boolean followsSegment(Sentence sentence, int place) {
        return sentence.clauses(Clause.Membership.class).stream().anyMatch(found -> found.start() < place);
    }
}
