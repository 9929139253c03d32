package dev.nextbest.common.condition;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MismatchFinderTest {
    private static Comparison comparison(String field, String operator, String value) {
        return ConditionFixtures.bind(
                        "{'field': '%s', 'operator': '%s', 'value': %s}".formatted(field, operator, value),
                        Condition.class)
                .compile("")
                .comparisons()
                .findFirst()
                .orElseThrow();
    }

    private static void assertSays(Optional<String> warning, String words) {
        assertThat(warning.orElse(null))
                .matches(
                        given -> words == null ? given == null : given != null && given.contains(words),
                        String.valueOf(words));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ['Gold', 'Silver']    | eq          | 'gold'         | ignoreCase
            ['Gold', 'Silver']    | not_in      | ['Silvr']      | Did you mean "Silver"
            ['Gold', 'Silver']    | gte         | 5              | can be compared
            ['Gold', 'Silver']    | eq          | true           | can be compared
            ['Gold', 'Silver']    | eq          | 5              | No stored value
            ['Gold', 'Silver']    | starts_with | 'Go'           |
            ['vip, new']          | in          | ['vip']        | has_any
            ['vip, new']          | has_any     | ['vip']        |
            [['a'], ['b']]        | eq          | 'a'            | holds lists
            [['a'], ['b']]        | contains    | 'a'            |
            ['02134']             | eq          | 2134           | with its zeros
            ['4.9.1', '4.10']     | gte         | 4.9            | versions
            ['31.01.2026']        | gte         | 'today-30d'    | can be compared
            [25, 40]              | gte         | '2024-01-01'   | can be compared
            [25, 40]              | neq         | true           | can be compared
            [25, 40]              | gt          | 1000           |
            [25, 40]              | eq          | 30             |
            [0, 1]                | neq         | true           |
            ['N']                 | eq          | true           |
            ['no', 'sv']          | eq          | 'no'           |
            [1735689600000]       | anniversary | 'today'        |
            ['2026-01-31']        | eq          | 'today'        |
            """)
    void holdsAComparisonAgainstTheValues(String stored, String operator, String value, String words) {
        assertSays(
                MismatchFinder.among(
                        comparison("x", operator, value),
                        Value.of(ConditionFixtures.json(stored)).parts(),
                        true,
                        Instant.EPOCH.atZone(ZoneOffset.UTC)),
                words);
    }

    @Test
    void aWordMayBeAmongTheValuesThatWereNotSeen() {
        assertThat(MismatchFinder.among(
                        comparison("x", "eq", "'Bonn'"),
                        List.of(Value.ofText("Berlin")),
                        false,
                        Instant.EPOCH.atZone(ZoneOffset.UTC)))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            true         | x   | eq  | 'sv'  | never matches "sv"
            true         | x   | gt  | 0     | never matches
            true         | x   | eq  | 1     |
            1            | x   | in  | ['a'] | never matches "a"
            1            | x.y | eq  | 1     | no list or object
            '2026-01-31' | x   | lte | 30    | never matches 30
            '2026-01-31' | x   | lte | 'now' |
            """)
    void holdsAComparisonAgainstTheType(String example, String field, String operator, String value, String words) {
        assertSays(
                MismatchFinder.ofType(
                        comparison(field, operator, value), Value.of(ConditionFixtures.json(example)), "t"),
                words);
    }
}
