package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.TAKEN;

import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The clauses that say which offer or category a sentence is for. */
final class SubjectClauses {
    private static final String GIVE = "show(?:ing)?|offer(?:ing)?|recommend|promote|send(?:ing)?|give";

    private static final Pattern START = Pattern.compile("^");
    private static final Pattern VERB = Pattern.compile(
            "\\b(?:" + GIVE
                    + "|get(?:ting)?|see(?:ing)?|receiv(?:e|ing)|(?<=cannot |can't |must not |may not )have|restrict|limit|cap|hide|withhold|make|be (?:offered|shown|sent)|eligible for) |^no |^(?:e-?mail|text) ");
    private static final Pattern FOR = Pattern.compile("\\bfor ");
    private static final Pattern COUNTED = Pattern.compile("\\b(?:about|of|\\d{1,6}|one|two|three|four|five) ");
    private static final Pattern ABOUT = Pattern.compile("\\babout (?:the |our )?$");
    private static final Pattern BARRED = Pattern.compile("^(?:exclude|block|suppress|remove) ");
    private static final Pattern FROM = Pattern.compile("\\bfrom ");
    private static final Pattern BARRING = Pattern.compile("\\b(?:exclud|block|suppress|remove)");
    private static final Pattern DETERMINER = Pattern.compile("(?:only|the|our|an?|any|offer|category) ");

    /** At the start, "loan" may as well begin "loan is no". */
    private static final Pattern PREDICATE = Pattern.compile(
            "(?<=offers|offer|category)|:| (?:(?:is|are) (?:only|just|for|exclusive|reserved|restricted|limited|available|not (?:for|available|offered|shown))"
                    + "|(?:isn't|aren't) (?:for|available)|(?:only|not|never) (?:for|to|on|between|after|before)|for|goes"
                    + "|(?:should|must|can|may|cannot)(?: only| not| never)? (?:be|go))");

    private static final Pattern LIMIT = Pattern.compile(",? (?:on|via|by|e-?mails|at most|no more|max|up to)");
    private static final Pattern PREPOSITION = Pattern.compile(
            "$|[,:;.!?]| (?:to|only|is|are|for|from|on|at|via|by|available|between|after|before|more than|no more|max)\\b");
    private static final Pattern FROM_OR_FOR = Pattern.compile(" (?:from|for|on)\\b");
    private static final Pattern ANYTHING = Pattern.compile("");

    private static final Pattern UNKNOWN =
            Pattern.compile("\\b(?:" + GIVE + ") (?:only |the |our )?(?!to\\b)(?<object>[^" + TAKEN
                    + "]{1,100}?) (?:only )?to\\b|^(?<topic>[^" + TAKEN
                    + "]{1,100}?) (?:is|are) (?:only |available |reserved ){0,3}(?:for|to)\\b");

    private final Sentence sentence;
    private final Lexicon lexicon;

    private SubjectClauses(Sentence sentence, Lexicon lexicon) {
        this.sentence = sentence;
        this.lexicon = lexicon;
    }

    /** The places where only an offer can stand come first. In the others, a name may be that of a segment as well. */
    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        SubjectClauses reader = new SubjectClauses(sentence, lexicon);
        boolean limits = ChannelClauses.speaksOfLimit(sentence);
        reader.take(START, PREDICATE, words -> !lexicon.describesCustomers(words) || !reader.namesAnother());
        reader.take(VERB, ANYTHING, words -> true);
        reader.take(BARRED, FROM_OR_FOR, words -> !lexicon.describesCustomers(words));
        reader.take(FOR, PREPOSITION, words -> !lexicon.describesCustomers(words) || reader.hasNone());
        reader.take(FOR, ANYTHING, words -> !lexicon.describesCustomers(words));
        if (sentence.has(BARRING)) {
            reader.take(FROM, ANYTHING, words -> !lexicon.describesCustomers(words));
        }
        if (limits) {
            reader.take(START, LIMIT, reader::isNoChannel);
            reader.take(COUNTED, ANYTHING, words -> reader.hasNone() && reader.isNoChannel(words));
        }
    }

    /** Without its offer, the rule would be for all offers. */
    static void takeUnknown(Sentence sentence) {
        sentence.scan(UNKNOWN, match -> {
            String group = match.group("object") == null ? "topic" : "object";
            String words = match.group(group);
            String first = words.replaceFirst("^(?:an?|the) ", "").split(" ", -1)[0];
            if (words.equals("a") || (!first.isEmpty() && !Sentence.isFiller(first))) {
                sentence.mark(
                        match.start(group),
                        match.end(group),
                        new Clause.Obstacle(
                                "no offer or category is named " + Text.quote(sentence.asWritten(match, group))));
            }
        });
    }

    private void take(Pattern lead, Pattern following, Predicate<String> fits) {
        sentence.scan(lead, match -> takeAt(match.end(), following, fits, 3));
    }

    /** A name may itself begin with "the" or "a", so it is tried with them first. */
    private void takeAt(int start, Pattern following, Predicate<String> fits, int determiners) {
        Optional<Stretch<List<Vocabulary.Target>>> name = lexicon.targets()
                .at(sentence.rest(), start, end -> sentence.at(following, end).isPresent())
                .filter(found -> isMeant(start, found.end()) && fits.test(sentence.between(start, found.end())));
        if (name.isPresent()) {
            sentence.mark(
                    sentence.before(ABOUT, start).map(Matcher::start).orElse(start),
                    name.get().end(),
                    subject(
                            name.get().meaning(),
                            sentence.asWritten(start, name.get().end())));
        } else if (determiners > 0) {
            sentence.at(DETERMINER, start).ifPresent(word -> takeAt(word.end(), following, fits, determiners - 1));
        }
    }

    /** An offer may be named "A" or "2", but is not meant in "for a week" or "send 2 emails". */
    private boolean isMeant(int start, int end) {
        String words = sentence.between(start, end);
        return !(Sentence.hasOnlyFillers(words) || words.matches("\\d+(?: offers?)?"))
                || sentence.at(PREPOSITION, end).isPresent();
    }

    /** A category comes before an offer of the same name, unless the sentence says "the ... offer". */
    private static Clause subject(List<Vocabulary.Target> named, String words) {
        String scope = named.get(Sentence.lower(words).endsWith(" offer") ? named.size() - 1 : 0)
                .scope();
        List<Vocabulary.Target> meant =
                named.stream().filter(target -> target.scope().equals(scope)).toList();
        return meant.size() == 1
                ? new Clause.Subject(meant.get(0))
                : new Clause.Obstacle("%s could be more than one %s".formatted(Text.quote(words), scope));
    }

    /** As in "Students should not be offered Gold". */
    private boolean namesAnother() {
        return VERB.matcher(sentence.rest())
                .results()
                .anyMatch(verb -> lexicon.targets()
                        .at(sentence.rest(), verb.end(), end -> true)
                        .isPresent());
    }

    private boolean hasNone() {
        return sentence.clauses(Clause.Subject.class).isEmpty();
    }

    private boolean isNoChannel(String words) {
        return lexicon.channels().named(words).isEmpty();
    }
}
