package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.CLOSE;
import static dev.nextbest.ai.rule.grammar.Sentence.OPEN;
import static java.util.Objects.requireNonNull;

import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The clauses that compare a customer's numbers, flags and single values. */
final class CustomerClauses {
    private static final int MAX_AGE = 120;
    private static final int ADULT = 18;

    static final String IS = "(?: (?:is|are|of|must be|should be|has to be)\\b|:)?(?<not> not| isn't)? ?";
    private static final String VALUE =
            "(?:\"[^\"]{1,100}\"|'[^']{1,100}'|(?!(?:and|or|not|who|with|in)\\b)[\\p{L}\\d][\\p{L}\\d@._-]{0,100}+)";
    private static final String STATE =
            "(?:(?: is| ?[=:])?(?<not> not)? (?<state>yes|no|true|false|y|n|1|0|set|on|off)\\b(?=$|[,.]| and| or| who| from| for))?";
    private static final String ALTERNATIVE = "(?:,? or |, )";

    private static final Pattern AGE =
            Pattern.compile("\\b(?:aged?|ages|age of)" + IS + "(?<amount>" + Quantity.ANY + ")");
    private static final Pattern UNKNOWN_FIELD = Pattern.compile(
            "(?<=\\b(?:with|whose|have|has|having|and) )(?:an? )?(?<name>(?!(?:is|are|who|not|an?)\\b)\\p{L}[\\p{L}_]{1,40}(?: (?!(?:is|are|of|who|not|at|no)\\b)\\p{L}{2,40})??)"
                    + IS + "(?<amount>" + Quantity.COMPARED + ")");
    private static final Pattern BARE = Pattern.compile("(?<amount>" + Quantity.COMPARED + ")");
    private static final Pattern GENERATION = Pattern.compile("\\b(adult|minor)s?\\b");

    private final Sentence sentence;
    private final Lexicon lexicon;

    CustomerClauses(Sentence sentence, Lexicon lexicon) {
        this.sentence = sentence;
        this.lexicon = lexicon;
    }

    /** The clauses that name a field, or a value that only one field has. */
    void takeKnown() {
        sentence.take(AGE, match -> compared(match, "age"));
        lexicon.mentionedIn(sentence).forEach(this::takeField);
        lexicon.withMentionedValues().forEach(this::takeBareValues);
    }

    /** The clauses whose field has to be guessed. */
    void takeGuessed() {
        sentence.take(
                UNKNOWN_FIELD,
                match -> Stream.of(match.group("name").split(" ", -1)).anyMatch(Sentence::isFiller)
                        ? Optional.empty()
                        : compared(match, Text.snakeCase(match.group("name"))));
        sentence.take(BARE, this::bare);
        sentence.take(
                GENERATION,
                match -> test(FieldComparisons.of(ParsedComparison.ofNumber(
                        "customer.age", match.group(1).equals("adult") ? "gte" : "lt", BigDecimal.valueOf(ADULT)))));
    }

    /** A column of 0 and 1 is a number and a flag. */
    private void takeField(Vocabulary.KnownField field) {
        String name = OPEN + field.pattern() + CLOSE;
        if (field.isNumeric()) {
            sentence.take(
                    lexicon.pattern(name + IS + "(?<amount>" + Quantity.ANY + ")"), match -> amount(field, match));
            sentence.take(
                    lexicon.pattern("(?<not>(?!))?(?<amount>" + Quantity.ANY + ") (?:in |of )?" + name),
                    // In "over 25 opted out", 25 is an age.
                    match -> field.isFlag() && !match.group("amount").matches(".*(\\b[01]|one|more)")
                            ? Optional.empty()
                            : compared(match, field.name()));
        }
        if (field.isFlag()) {
            sentence.take(lexicon.pattern(name + STATE), match -> test(flag(field, match)));
        } else if (field.isText()) {
            takeText(field, name);
        }
    }

    private static Optional<Clause> amount(Vocabulary.KnownField field, Matcher match) {
        return field.isFlag() && match.group("amount").matches("(= ?)?[01]")
                ? Optional.empty()
                : compared(match, field.name());
    }

    private static FieldComparisons flag(Vocabulary.KnownField field, Matcher match) {
        boolean set = !String.valueOf(match.group("state")).matches("no|false|n|0|off");
        // Where a column has only Y and blanks, nobody's is false.
        boolean onlySet = field.values().size() == 1
                && Boolean.TRUE.equals(Flags.lenient(field.values().get(0)));
        FieldComparisons isSet = FieldComparisons.of(
                ParsedComparison.of(field.path(), "equals", true, ParsedComparison.ComparedAs.FLAG));
        FieldComparisons marked = onlySet
                ? FieldComparisons.among(field.path(), field.values(), ParsedComparison.ComparedAs.TEXT_IN_ANY_CASE)
                : isSet;
        return denied(match, set ? marked : marked.negated());
    }

    private void takeText(Vocabulary.KnownField field, String name) {
        String value = "(?:" + field.valuePattern() + CLOSE + "|" + VALUE + ")";
        sentence.take(
                lexicon.pattern(name
                        + "(?: (?:is|equals|of|in|is one of|is in)\\b| ?[=:]| (?=isn't))(?<not> not(?: in| one of)?|isn't)? ?(?<values>"
                        + value + "(?:" + ALTERNATIVE + value
                        + "){0,30}?)(?=$|[.;]|,? (?:and|who|with|but)\\b|,? (?:from |for )?"
                        + Sentence.TAKEN + ")"),
                match -> test(denied(match, among(field, sentence.asWritten(match, "values")))));
    }

    /** "Married customers", "in Berlin or Munich" and "gold tier", if only one field has such values. */
    private void takeBareValues(Vocabulary.KnownField field) {
        String value = field.valuePattern() + CLOSE;
        sentence.take(
                lexicon.pattern(OPEN + "(?<values>" + value + "(?:" + ALTERNATIVE + value + "){0,30})(?<field> "
                        + field.pattern() + CLOSE + ")?"),
                match -> match.group("field") != null || standsAlone(field, match)
                        ? test(among(field, match.group("values")))
                        : Optional.empty());
    }

    /** A segment of the same name comes first. */
    private boolean standsAlone(Vocabulary.KnownField field, Matcher match) {
        String first = match.group("values").split(ALTERNATIVE, -1)[0];
        return !Sentence.isFiller(first)
                && first.matches(".*\\p{L}{2}.*")
                && !first.matches("no|not|over|under|old|older|younger")
                && !isOrdinaryWord(field, first, match)
                && lexicon.segments().named(match.group("values")).isEmpty()
                && lexicon.fieldsWithValue(first).count() == 1;
    }

    /** "With us" is not the country US, nor is "a single loan" about being single. */
    private boolean isOrdinaryWord(Vocabulary.KnownField field, String word, Matcher match) {
        boolean missesCapitals = field.stored(word)
                .filter(code -> code.matches("\\p{Lu}{2}")
                        && !sentence.asWritten(match, "values").startsWith(code))
                .isPresent();
        return missesCapitals
                || (sentence.upTo(match.start()).matches("(?s).*\\ban? ")
                        && sentence.between(match.end(), sentence.text().length())
                                .startsWith(" " + Sentence.TAKEN));
    }

    /** A comparison without a field goes on about the one before it, or else is about age. */
    private Optional<Clause> bare(Matcher match) {
        String words = match.group("amount");
        Quantity amount = Quantity.of(words);
        boolean saysAge = words.matches(".*(older|younger|old\\b|olds|age).*");
        Optional<Clause> continued = saysAge ? Optional.empty() : continued(match, amount);
        String before = sentence.upTo(match.start())
                .replaceFirst("(?s)^.*[^\\p{L}' ]", "")
                .strip()
                .replaceFirst("(?s)^.* ", "");
        String after =
                sentence.between(match.end(), sentence.text().length()).replaceFirst("(?s)^ ?([\\p{L}']*).*", "$1");
        boolean alone = (before.isEmpty() || Sentence.isFiller(before) || before.matches("not|\\w+n't"))
                && !before.matches("with|ha(ve|s|ving)|made|for|in|of")
                && (after.isEmpty()
                        || after.matches(
                                "and|or|but|who|whose|that|with|without|in|from|only|to|are|is|can|may|should|must|living|get|qualify"));
        boolean plausible = !words.matches(".*([$€£]|dollar|euro|pound|usd|time|once|twice).*")
                && amount.high().doubleValue() <= MAX_AGE
                && amount.value().signum() > 0
                // "Between 9 and 5" are hours.
                && !words.matches("(between |from )?" + amount.high() + "( and | to | ?- ?)" + amount.value());
        return continued.or(() -> plausible && (saysAge || alone) ? test(amount.on("customer.age")) : Optional.empty());
    }

    private Optional<Clause> continued(Matcher match, Quantity amount) {
        return sentence.clauses().stream()
                .filter(found -> found.end() <= match.start()
                        && match.start() - found.end() <= " and ".length()
                        && sentence.between(found.end(), match.start()).matches(" (and|but|or) "))
                .findFirst()
                .flatMap(found ->
                        found.clause() instanceof Clause.Test earlier ? Optional.of(earlier) : Optional.empty())
                .filter(earlier -> {
                    ParsedComparison first = earlier.requirement().first();
                    // In "income under 50000 and over 25", 25 is an age.
                    return first.as() == ParsedComparison.ComparedAs.NUMBER
                            && !first.goesThroughList()
                            && first.operator().matches("[gl]te?")
                            && amount.operator().matches("[gl]te?")
                            && first.operator().charAt(0) != amount.operator().charAt(0)
                            && (requireNonNull(first.value()).asDouble() <= MAX_AGE
                                    || amount.value().doubleValue() > MAX_AGE
                                    || match.group().matches(".*[$€£].*"));
                })
                .map(earlier ->
                        new Clause.Test(amount.on(earlier.requirement().first().field()), earlier.metric()));
    }

    private static Optional<Clause> compared(Matcher match, String field) {
        return test(denied(match, Quantity.of(match.group("amount")).on("customer." + field)));
    }

    /** Text is compared with its case, so a value is spelled as it is stored. */
    private FieldComparisons among(Vocabulary.KnownField field, String written) {
        List<String> values = Stream.of(written.split("(?i)" + ALTERNATIVE, -1))
                .map(CustomerClauses::unquoted)
                .map(value -> field.stored(value).orElse(value))
                .toList();
        return field.shape() == Vocabulary.ValueShape.TAGS
                ? TagClauses.having(field.path(), "has_any", values)
                : FieldComparisons.among(field.path(), values, sentence.textComparison());
    }

    private static FieldComparisons denied(Matcher match, FieldComparisons requirement) {
        return match.group("not") == null ? requirement : requirement.negated();
    }

    private static String unquoted(String value) {
        return value.strip().replaceAll("^[\"'“‘]|[\"'”’.]$", "");
    }

    private static Optional<Clause> test(FieldComparisons requirement) {
        return Optional.of(new Clause.Test(requirement));
    }
}
