package dev.nextbest.ai.rule.grammar;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.ai.rule.grammar.Vocabulary.ValueShape;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.json.Json;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleParserTest {
    private static final Vocabulary WORDS = new Vocabulary(
            List.of(
                    field("age", "integer", ValueShape.PLAIN),
                    field("balance", "numeric", ValueShape.PLAIN),
                    field("loan", "boolean", ValueShape.FLAG),
                    field("city", "varchar", ValueShape.PLAIN, "Berlin", "a(b", ""),
                    field("note", "varchar", ValueShape.PLAIN, "US", "single"),
                    field("email", "varchar", ValueShape.PLAIN),
                    field("signup_date", "date", ValueShape.DATE),
                    field("birthday", "date", ValueShape.DATE),
                    field("tags", "varchar", ValueShape.TAGS, "vip"),
                    field("version", "varchar", ValueShape.VERSION),
                    new Vocabulary.KnownField(
                            "accounts",
                            "text",
                            List.of(),
                            ValueShape.OBJECTS,
                            List.of(
                                    field("type", "varchar", ValueShape.PLAIN, "card"),
                                    field("balance", "numeric", ValueShape.PLAIN)),
                            List.of())),
            List.of(new Ref("c", "Cards")),
            List.of(new Ref("o", "["), new Ref("x", "X"), new Ref("l", "long ".repeat(50))),
            List.of(new Vocabulary.KnownChannel("e", "Email", "email")),
            List.of(new Ref("m", "Managers")));

    private static final List<String> PIECES = List.of(
            ("over|25|under|$1,500.50|or older|and|or|not|exclude|show|cards|offers|to|customers|who|spent|in the last|90|days|haven't|converted|balance|loan|with|a|"
                            + "between|Berlin|city|is|per|week|3|times|segment|clicked|,|.|at least|-|+|1.000|İ|once|years old|hours|"
                            + "only offer|X|Managers|for|except|everyone but|never|on Sundays|weekdays|after 8pm|9am|25:00|at most 2 a week|on Email|emails|"
                            + "signed up|ago|before|2024-01-01|on their birthday|tagged|vip|version|4.10|email|ends with|ignoring case|empty|without|"
                            + "account|of type|card|\"|'|[|(|:")
                    .split("\\|", -1));

    private static Vocabulary.KnownField field(String name, String type, ValueShape shape, String... values) {
        return new Vocabulary.KnownField(name, type, List.of(values), shape, List.of(), List.of());
    }

    @ParameterizedTest
    @ValueSource(strings = {"Customers who have been with us", "Customers with a single loan"})
    void anOrdinaryWordIsNoValue(String text) {
        assertThat(Json.write(RuleParser.parse(text, WORDS).entities())).doesNotContain("customer.note");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Show each offer at most 3 times a week",
                "VIP customers can get up to 5 messages a week",
                "Email only customers over 30",
                "Under 30s with balance over 5"
            })
    void nothingIsMadeOfARestThatWouldMeanSomethingElse(String text) {
        assertThat(RuleParser.parse(text, WORDS).entities()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"30 and 50k, 30000", "500 and 2k, 500", "2 and ten, 2"})
    void aRangeSharesItsScaleWhereThatFits(String range, int low) {
        assertThat(RuleParser.parse("balance between " + range, WORDS)
                        .entities()
                        .get(0)
                        .payload()
                        .at("/conditions/0/value")
                        .asInt())
                .isEqualTo(low);
    }

    /** Whatever the words, it does not fail, and a word that it cannot know is never lost. */
    @Test
    void anUnknownWordIsAlwaysNamed() {
        Random random = new Random(1);
        for (int round = 0; round < 4000; round++) {
            List<String> words = random.ints(1 + random.nextInt(12), 0, PIECES.size())
                    .mapToObj(PIECES::get)
                    .collect(Collectors.toList());
            words.add(random.nextInt(words.size() + 1), "zebra");
            String text = String.join(" ", words);
            assertThat(Json.write(RuleParser.parse(text, WORDS))).as(text).containsIgnoringCase("zebra");
        }
    }

    /** The limit is far above what it takes, and far below what a pattern that backtracks would. */
    @Test
    @Timeout(60)
    void aLongTextOfRepeatedWordsIsRead() {
        Random random = new Random(2);
        for (String piece : PIECES) {
            String other = PIECES.get(random.nextInt(PIECES.size()));
            for (String unit : List.of(piece, piece + " " + other + " ")) {
                String text = ("2 a week " + unit.repeat(2000)).substring(0, 2000);
                assertThat(RuleParser.parse(text, WORDS)).as(unit).isNotNull();
            }
        }
    }
}
