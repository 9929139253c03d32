package dev.nextbest.ai.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.ai.rule.grammar.ParsedEntity;
import dev.nextbest.ai.rule.grammar.RuleParser;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleLimitsTest {
    private static RuleParser.Parse limited(String payload, String settings) {
        ParsedEntity rule = new ParsedEntity(
                ParsedEntity.ParsedType.QUALIFICATION_RULE,
                "Rule",
                SampleTenant.json(payload).asObject().put("ruleType", "hard"));
        return RuleLimits.apply(
                new RuleParser.Parse(List.of(rule), List.of()),
                SampleTenant.settings(settings),
                SampleTenant.VOCABULARY);
    }

    @Test
    void aNegatedGroupIsNestedInTheShortForm() {
        assertThat(SampleTenant.parse("Exclude students").entities().get(0).payload())
                .isEqualTo(SampleTenant.json("""
                {'name': 'Job ≠ student', 'ruleType': 'hard', 'conditions': [
                  {'negate': true, 'conditions': [{'field': 'customer.job', 'operator': 'equals', 'value': 'student'}]}]}"""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'operator': '!=', 'value': 'a'                         | {}                              | (NOT(.job equals 'a'))
            'operator': 'neq', 'value': 'a'                        | {'allowedOperators': ['neq']}   | (.job neq 'a')
            'operator': 'neq', 'value': 'a', 'negate': true        | {}                              | ((.job equals 'a'))
            'operator': 'neq', 'value': 'a', 'onMissing': 'fail'   | {}                              | (NOT(.job equals 'a' {onMissing:'pass'}))
            'operator': 'not_in', 'value': [1], 'onMissing': 'pass' | {}                             | (NOT(.job in [1]))
            'operator': 'has_none', 'value': [1]                   | {'allowedOperators': ['has_any']} | (NOT(.job has_any [1]))
            'operator': 'ends_with', 'value': 'a'                  | {'allowedOperators': ['ends_with']} | (.job ends_with 'a')
            """)
    void aModelsAnswerIsRewordedOnlyWhereItMustBe(String comparison, String settings, String payload) {
        assertThat(SampleTenant.notation(
                        limited("{'conditions': [{'field': 'customer.job', " + comparison + "}]}", settings)))
                .isEqualTo(payload);
    }

    @Test
    void aNegationBesideTheConditionsIsKept() {
        assertThat(SampleTenant.notation(limited(
                        "{'negate': true, 'conditions': [{'field': 'age', 'operator': 'gt', 'value': 1}]}", "{}")))
                .isEqualTo("(NOT(age gt 1))");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'allowedOperators': ['equals']}                  | "ends with". An admin can add ends_with to ruleBuilder.allowedOperators
            {'fieldTypeConstraints': {'varchar': ['equals']}} | type varchar. An admin can add ends_with to ruleBuilder.fieldTypeConstraints
            {'maxConditions': 1}                              | have an admin raise ruleBuilder.maxConditions
            """)
    void aRefusalSaysWhatIsNotAllowedAndWhereThatIsSet(String settings, String words) {
        String comparison = "{'field': 'customer.email', 'operator': 'ends_with', 'value': 'a'}";
        RuleParser.Parse parse = limited("{'conditions': [%s, %s]}".formatted(comparison, comparison), settings);

        assertThat(parse.entities()).isEmpty();
        assertThat(parse.warnings().get(0)).contains(words, "PUT /ai/analyzer-settings");
    }

    @Test
    void aModelIsToldWhatFieldsHoldButNoValue() {
        assertThat(RuleQuestion.of("text", SampleTenant.settings("{}"), SampleTenant.VOCABULARY)
                        .toString())
                .contains("\"holds\":\"objects\"", "\"holds\":\"version\"", "has_any")
                .doesNotContain("Berlin", "vip", "savings", "example.com", "opened_at", "neq");
    }
}
