package dev.nextbest.common.condition;

import static dev.nextbest.common.condition.ConditionFixtures.bind;
import static dev.nextbest.common.condition.ConditionFixtures.customer;
import static dev.nextbest.common.condition.ConditionFixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class ConditionTest {
    private static boolean holds(JsonNode actual, Operator operator, JsonNode expected) {
        return Condition.comparing("x", operator, expected, null)
                .compile("")
                .holds(customer(Json.object().set("x", actual)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            9                      | LT           | '10'                         | true
            '9'                    | LT           | '10'                         | true
            1.0                    | EQ           | 1                            | true
            '007'                  | EQ           | 7                            | false
            '007'                  | EQ           | '007'                        | true
            9007199254740993       | EQ           | 9007199254740992             | false
            'many'                 | GT           | 1                            | false
            'many'                 | LTE          | 1                            | false
            true                   | EQ           | 'yes'                        | true
            false                  | EQ           | 'no'                         | true
            'TRUE'                 | IN           | [true]                       | true
            'Gold'                 | EQ           | 'gold'                       | false
            'gold'                 | NOT_IN       | ['silver', 1]                | true
            'premium card'         | CONTAINS     | 'card'                       | true
            ['cards']              | CONTAINS     | 'card'                       | false
            ['a', 'b']             | IN           | ['b']                        | true
            ['a']                  | NOT_CONTAINS | 'a'                          | false
            12345                  | STARTS_WITH  | '12'                         | true
            5                      | BETWEEN      | [5, '5']                     | true
            '2026-01-31T23:00:00Z' | LTE          | '2026-01-31'                 | true
            '2026-01-31T23:00:00Z' | EQ           | '2026-02-01T01:00:00+02:00'  | true
            '2026-01-31'           | BETWEEN      | ['2025-12-31', '2026-01-30'] | false
            null                   | NEQ          | 1                            | false
            null                   | NOT_IN       | [1]                          | false
            null                   | NOT_EXISTS   | null                         | true
            false                  | EXISTS       | null                         | true
            """)
    void compares(String actual, Operator operator, String expected, boolean holds) {
        assertThat(holds(json(actual), operator, json(expected))).isEqualTo(holds);
    }

    @Test
    void aNumberSentAsTextGivesTheSameAnswerUnderEveryOperator() {
        Random random = new Random(1);
        for (int round = 0; round < 3000; round++) {
            String actual = BigDecimal.valueOf(random.nextInt(41) - 20, random.nextInt(2))
                    .toPlainString();
            String low = BigDecimal.valueOf(random.nextInt(41) - 20, random.nextInt(2))
                    .toPlainString();
            for (Operator operator : EnumSet.complementOf(EnumSet.of(Operator.ANNIVERSARY, Operator.ANY))) {
                String operand = switch (operator.operand) {
                    case NONE -> "null";
                    case LIST, RANGE -> "[#" + low + "#, #20#]";
                    case SINGLE, ORDERED, DATE, CONDITION -> "#" + low + "#";
                };
                boolean plain = holds(json(actual), operator, json(operand.replace("#", "")));
                assertThat(holds(json("'" + actual + "'"), operator, json(operand.replace("#", ""))))
                        .isEqualTo(plain);
                assertThat(holds(json(actual), operator, json(operand.replace("#", "'"))))
                        .isEqualTo(plain);
            }
            assertThat(holds(json(actual), Operator.GT, json(low)))
                    .isEqualTo(Double.parseDouble(actual) > Double.parseDouble(low));
        }
    }

    @Test
    void findsFieldsInAnySpellingAndAtAnyDepth() {
        Facts facts = Facts.of(
                json("{'first_name': 'Ann', 'age': 30}"),
                json("{'Age': 31}"),
                json("{'page': {'pageUrl': '/a'}}"),
                Instant.EPOCH.atZone(ZoneOffset.UTC));

        assertThat(Stream.of(
                                "customer.firstName",
                                "age",
                                "attributes.age",
                                "context.page.page_url",
                                "attributes.first_name",
                                "context.page.x.y")
                        .map(field -> Optional.ofNullable(facts.get(FieldPath.require(field, "")))
                                .map(Value::text)
                                .orElse("-")))
                .containsExactly("Ann", "31", "31", "/a", "-", "-");
    }

    @Test
    void aTimestampsDayFollowsTheTenantsZone() {
        Criterion onTheFirst = bind("{'field': 'at', 'operator': 'equals', 'value': '2026-02-01'}", Condition.class)
                .compile("");
        JsonNode profile = json("{'at': '2026-01-31T20:00:00.000Z'}");

        assertThat(onTheFirst.holds(Facts.of(profile, Instant.EPOCH.atZone(ZoneId.of("Asia/Kolkata")))))
                .isTrue();
        assertThat(onTheFirst.holds(customer(profile))).isFalse();
    }

    @Test
    void explainsANestedFailureWithActualAndRequiredValues() {
        Criterion criterion = bind("""
                {'conditions': [
                  {'field': 'nickname', 'operator': 'eq', 'value': 'x', 'onMissing': 'pass'},
                  {'combinator': 'OR', 'conditions': [
                    {'field': 'tier', 'operator': 'in', 'value': ['gold']},
                    {'field': 'income', 'operator': 'between', 'value': [1, 2]}]}]}""", Condition.class).compile("");

        assertThat(criterion.holds(customer(json("{'income': 2}")))).isTrue();
        assertThat(criterion.failure(customer(json("{'tier': 'tin'}"))))
                .isEqualTo(
                        "no alternative holds (tier is \"tin\", but must be one of [\"gold\"]; income is missing, but must be between 1 and 2)");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'field': 'x', 'operator': 'eq'}",
                "{'field': 'x', 'value': 1}",
                "{'field': 'x', 'operator': 'in', 'value': 1}",
                "{'field': 'x', 'operator': 'between', 'value': [2, 1]}",
                "{'field': 'x', 'operator': 'exists', 'value': false}",
                "{'field': 'x', 'operator': 'exists', 'conditions': []}",
                "{'field': 'customer.', 'operator': 'exists'}",
                "{'field': 'custmer.age', 'operator': 'exists'}",
                "{'field': 'x', 'operator': 'gte', 'value': 'today-30 days'}",
                "{'field': 'x', 'operator': 'gte', 'value': '4.10.1'}",
                "{'field': 'x', 'operator': 'gte', 'value': 'latest', 'as': 'version'}",
                "{'field': 'x', 'operator': 'contains', 'value': '4', 'as': 'version'}",
                "{'field': 'x', 'operator': 'gte', 'value': 1, 'ignoreCase': true}",
                "{'field': 'x', 'operator': 'between', 'value': ['today', 'today-1d']}",
                "{'field': 'x', 'operator': 'anniversary', 'value': 5}",
                "{'field': 'x', 'operator': 'has_all', 'value': []}",
                "{'field': 'x', 'operator': 'any', 'value': {}}",
                "{'field': 'x', 'operator': 'any', 'value': {'field': 'customer.x', 'operator': 'any', 'value': {'field': 'y', 'operator': 'exists'}}}",
                "{'negate': true, 'conditions': []}"
            })
    void refusesWhatCouldNotMeanWhatWasIntended(String condition) {
        assertThatThrownBy(() -> bind(condition, Condition.class).compile("rule"))
                .isInstanceOf(ApiException.class)
                .hasMessageStartingWith("rule");
    }
}
