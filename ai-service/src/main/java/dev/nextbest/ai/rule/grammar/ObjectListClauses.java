package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.OPEN;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.node.ObjectNode;

/** The clauses about a list of objects, such as "an account of type card with a balance over 100". */
final class ObjectListClauses {
    private static final int MAX_ITEM_CONDITIONS = 10;

    private static final Pattern LINK = Pattern.compile(
            "\\.|,? (?:(?:and|of|with|whose|where|that|which|has|having|is|was|an?|the|its|in) ){0,4}(?<not>not )?");
    private static final Pattern IS = Pattern.compile("(?: (?:is|equals|of)\\b| ?[=:])?(?<not> not| isn't)? ");
    private static final Pattern AMOUNT = Pattern.compile(CustomerClauses.IS + "(?<amount>" + Quantity.ANY + ")");
    private static final Pattern STATE = Pattern.compile("(?: is| =)?(?<not> not)? (?:(?<off>no|false)|yes|true)\\b|");
    private static final Pattern SOME = Pattern.compile("\\bat least one $");

    private final Sentence sentence;
    private final Lexicon lexicon;
    private final Vocabulary.KnownField list;

    private ObjectListClauses(Sentence sentence, Lexicon lexicon, Vocabulary.KnownField list) {
        this.sentence = sentence;
        this.lexicon = lexicon;
        this.list = list;
    }

    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        lexicon.vocabulary()
                .longestFirst(Vocabulary.ValueShape.OBJECTS)
                .forEach(list -> sentence.scan(
                        lexicon.words(list.pattern()), new ObjectListClauses(sentence, lexicon, list)::take));
    }

    private void take(Matcher name) {
        List<FieldComparisons> said = new ArrayList<>();
        int start = readAdjectives(name.start(), said);
        int end = name.end();
        for (Optional<Stretch<FieldComparisons>> next = linked(end);
                next.isPresent() && said.size() < MAX_ITEM_CONDITIONS;
                next = linked(end)) {
            said.add(next.get().meaning());
            end = next.get().end();
        }
        if (!said.isEmpty()) {
            sentence.add(
                    sentence.before(SOME, start).map(Matcher::start).orElse(start),
                    end,
                    new Clause.Test(ofOneObject(said)));
        }
    }

    /** As in "an open card account". Gives the place of the first. */
    private int readAdjectives(int end, List<FieldComparisons> said) {
        for (Vocabulary.KnownField item : list.items()) {
            Optional<Matcher> word = sentence.before(lexicon.pattern(OPEN + "(?<word>" + adjective(item) + ") $"), end);
            if (word.isPresent()
                    && said.size() < MAX_ITEM_CONDITIONS
                    && !Sentence.isFiller(word.get().group("word"))) {
                said.add(0, described(item, word.get().group("word")));
                return readAdjectives(word.get().start(), said);
            }
        }
        return end;
    }

    private Optional<Stretch<FieldComparisons>> linked(int start) {
        return sentence.at(LINK, start)
                .flatMap(link -> list.items().stream()
                        .sorted(Comparator.comparing(item -> -item.name().length()))
                        .flatMap(item -> compared(item, link.end()).or(() -> predicated(item, link)).stream())
                        .findFirst()
                        .map(read -> read.map(said -> link.group("not") == null ? said : said.negated())));
    }

    /** As in "that is open". */
    private Optional<Stretch<FieldComparisons>> predicated(Vocabulary.KnownField item, Matcher link) {
        return sentence.at(lexicon.words(adjective(item)), link.end())
                .filter(word -> link.group().matches(".* (is|in) (not )?"))
                .map(word -> new Stretch<>(described(item, word.group()), word.end()));
    }

    private Optional<Stretch<FieldComparisons>> compared(Vocabulary.KnownField item, int start) {
        boolean date = item.shape() == Vocabulary.ValueShape.DATE;
        return sentence.at(
                        lexicon.words(date ? item.pattern() + "|" + DateClauses.inflected(item) : item.pattern()),
                        start)
                .flatMap(name -> {
                    if (date) {
                        return new DatePhrase(sentence, item.name()).after(start, name.end());
                    }
                    if (item.isFlag()) {
                        return sentence.at(STATE, name.end())
                                .map(state -> denied(state, flag(item, state.group("off") == null), state.end()));
                    }
                    return item.isNumeric() ? amount(item, name.end()) : values(item, name.end());
                });
    }

    private Optional<Stretch<FieldComparisons>> amount(Vocabulary.KnownField item, int start) {
        return sentence.at(AMOUNT, start)
                .map(match -> denied(match, Quantity.of(match.group("amount")).on(item.name()), match.end()));
    }

    /** "Of type card and loan" may be about one account or two. */
    private Optional<Stretch<FieldComparisons>> values(Vocabulary.KnownField item, int start) {
        return sentence.at(IS, start)
                .flatMap(verb -> ValueList.at(sentence, verb.end(), item, lexicon)
                        .filter(read -> !read.meaning().all()
                                && !Sentence.lower(read.meaning().values().get(0))
                                        .matches("empty|set|(end|start|begin|contain)(s|ing)"))
                        .map(read -> denied(verb, among(item, read.meaning().values()), read.end())));
    }

    private static String adjective(Vocabulary.KnownField item) {
        return item.isFlag() ? item.pattern() : item.valuePattern() + "(?: or " + item.valuePattern() + "){0,5}";
    }

    private FieldComparisons described(Vocabulary.KnownField item, String words) {
        return item.isFlag() ? flag(item, true) : among(item, List.of(words.split(" or ", -1)));
    }

    private FieldComparisons among(Vocabulary.KnownField item, List<String> written) {
        return FieldComparisons.among(
                item.name(),
                written.stream().map(value -> item.stored(value).orElse(value)).toList(),
                sentence.textComparison());
    }

    private static FieldComparisons flag(Vocabulary.KnownField item, boolean set) {
        return FieldComparisons.of(ParsedComparison.of(item.name(), "equals", set, ParsedComparison.ComparedAs.FLAG));
    }

    private static Stretch<FieldComparisons> denied(Matcher match, FieldComparisons said, int end) {
        return new Stretch<>(match.group("not") == null ? said : said.negated(), end);
    }

    /** A path through the list asks each comparison of any object, so two of them, or a denial, need "any". */
    private FieldComparisons ofOneObject(List<FieldComparisons> said) {
        FieldComparisons first = said.get(0);
        if (said.size() == 1
                && first.parts().size() == 1
                && !first.negate()
                && !first.first().operator().matches("neq|not_in")) {
            return FieldComparisons.of(
                    first.first().on(list.path() + "." + first.first().field()));
        }
        ObjectNode test = FieldComparisons.groupOf(
                said.stream().map(FieldComparisons::toCondition).toList());
        return FieldComparisons.of(new ParsedComparison(list.path(), "any", test, ParsedComparison.ComparedAs.OBJECT));
    }
}
