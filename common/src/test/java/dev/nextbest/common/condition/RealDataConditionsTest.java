package dev.nextbest.common.condition;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Conditions on values as exports, apps and spreadsheets spell them. */
class RealDataConditionsTest {
    private static final ZonedDateTime NOW = ZonedDateTime.parse("2027-02-28T00:30:00+01:00[Europe/Berlin]");

    private static Criterion compile(String condition) {
        return ConditionFixtures.bind("{" + condition + "}", Condition.class).compile("rule");
    }

    private static Facts facts(String x) {
        return Facts.of(ConditionFixtures.json("{'x': " + x + ", 'home': 'DE'}"), NOW);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            1                          ! neq         ! true                        !                    ! false
            0                          ! neq         ! true                        !                    ! true
            '1.0'                      ! eq          ! 'yes'                       !                    ! true
            true                       ! in          ! [1]                         !                    ! true
            'Y'                        ! neq         ! true                        !                    ! false
            'FALSCH'                   ! eq          ! false                       !                    ! true
            2                          ! eq          ! true                        !                    ! false
            'F'                        ! in          ! ['NO', 'SE']                !                    ! false
            'Y'                        ! eq          ! 1                           !                    ! false
            1735689600000              ! gte         ! '2024-01-01'                !                    ! true
            1735689600                 ! eq          ! '2025-01-01'                !                    ! true
            '1735689600000000'         ! lt          ! '2025-01-02'                !                    ! true
            20250101                   ! between     ! ['2024-12-31', 'today']     !                    ! true
            '2025-01-01T00:00:00.000Z' ! gte         ! 1735689600000               !                    ! true
            30                         ! lt          ! '2024-01-01'                !                    ! false
            '2027-02-27T23:10:00Z'     ! eq          ! 'today'                     !                    ! true
            '2027-01-28'               ! eq          ! 'today-1M'                  !                    ! true
            '2027-02-27T21:29:00Z'     ! gte         ! 'now-2h'                    !                    ! false
            'today'                    ! eq          ! 'today'                     !                    ! true
            'today'                    ! gte         ! '2020-01-01'                !                    ! false
            '2000-02-29'               ! anniversary ! 'today'                     !                    ! true
            '2000-02-29'               ! anniversary ! 'today+1y'                  !                    ! false
            '2000-02-29'               ! anniversary ! 'today+1y+1d'               !                    ! true
            '4.10'                     ! gt          ! '4.9'                       ! 'as': 'version'    ! true
            '4.10'                     ! eq          ! '4.1'                       ! 'as': 'version'    ! false
            'v5'                       ! in          ! ['5.0.0']                   ! 'as': 'version'    ! true
            '5.0.0-beta'               ! lt          ! '5.0.0'                     ! 'as': 'version'    ! true
            '5.0.0-beta.11'            ! gt          ! '5.0.0-beta.2'              ! 'as': 'version'    ! true
            '4.10.1 (2203)'            ! between     ! ['4.9', '4.10.1']           ! 'as': 'version'    ! true
            'unknown'                  ! lt          ! '4.9'                       ! 'as': 'version'    ! false
            'Ann@Example.COM'          ! ends_with   ! '@example.com'              ! 'ignoreCase': true ! true
            'Ann@Example.COM'          ! ends_with   ! '@example.com'              !                    ! false
            'STRASSE'                  ! eq          ! 'Straße'                    ! 'ignoreCase': true ! true
            'İSTANBUL'                 ! not_in      ! ['istanbul']                ! 'ignoreCase': true ! false
            'vip, new;sale | x'        ! has_all     ! ['sale', 'vip']             !                    ! true
            'vip-old, new'             ! has_any     ! ['vip']                     !                    ! false
            ['a, b']                   ! has_any     ! ['a']                       !                    ! false
            '["VIP"]'                  ! has_none    ! ['vip']                     ! 'ignoreCase': true ! false
            '["a"]'                    ! not_in      ! ['a']                       !                    ! false
            null                       ! has_none    ! ['vip']                     !                    ! false
            null                       ! is_empty    ! null                        !                    ! true
            ''                         ! is_empty    ! null                        !                    ! true
            []                         ! not_empty   ! null                        !                    ! false
            0                          ! not_empty   ! null                        !                    ! true
            """)
    void compares(String actual, String operator, String value, String more, boolean holds) {
        Criterion criterion = compile("'field': 'x', 'operator': '%s', 'value': %s%s"
                .formatted(operator, value, more == null ? "" : ", " + more));

        assertThat(criterion.holds(facts(actual))).isEqualTo(holds);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            [{'type': 'card'}, {'type': 'loan'}]     ! x.type          ! in         ! ['card'] ! true
            [{'type': 'card'}, {'type': 'loan'}]     ! customer.x.type ! not_in     ! ['card'] ! false
            [{'type': 'card'}, {'type': 'loan'}]     ! x.type          ! eq         ! 'loan'   ! true
            [{'type': 'card'}, {'type': 'loan'}]     ! x.type          ! neq        ! 'loan'   ! false
            [{'type': 'card'}, {'type': 'loan'}]     ! x.1.type        ! eq         ! 'loan'   ! true
            '[{"Type": "card"}]'                     ! x.type          ! in         ! ['card'] ! true
            '{"city": "Bonn"}'                       ! x.city          ! eq         ! 'Bonn'   ! true
            [{'lines': [{'sku': 1}, {'sku': 2}]}]    ! x.lines.sku     ! has_all    ! [1, 2]   ! true
            [{'n': 1}, {'n': 9}]                     ! x.n             ! between    ! [2, 8]   ! false
            []                                       ! x.type          ! not_in     ! ['card'] ! true
            [{'kind': 'card'}]                       ! x.type          ! not_exists ! null     ! true
            """)
    void aPathGoesThroughLists(String actual, String field, String operator, String value, boolean holds) {
        Criterion criterion = compile("'field': '%s', 'operator': '%s', 'value': %s".formatted(field, operator, value));

        assertThat(criterion.holds(facts(actual))).isEqualTo(holds);
    }

    @Test
    void anyAsksAllOfOneObjectAndSaysWhyEachFails() {
        Criterion overdrawnCard = compile("""
                'field': 'x', 'operator': 'any', 'value': {'conditions': [
                  {'field': 'type', 'operator': 'eq', 'value': 'card'}, {'field': 'balance', 'operator': 'lt', 'value': 0},
                  {'field': 'customer.home', 'operator': 'eq', 'value': 'DE'}]}""");
        Facts apart = facts("[{'type': 'card', 'balance': 5}, {'type': 'loan', 'balance': -5}]");

        assertThat(overdrawnCard.holds(facts("[{'type': 'card', 'balance': -5}]")))
                .isTrue();
        assertThat(overdrawnCard.holds(apart)).isFalse();
        assertThat(overdrawnCard.failure(apart))
                .isEqualTo(
                        "no item of x passes (balance is 5, but must be less than 0 | type is \"loan\", but must be \"card\")");
        assertThat(overdrawnCard.fields().map(FieldPath::written)).containsExactly("x", "customer.home");
    }

    @Test
    void aNegatedGroupPassesThoseWithoutAValueAndSaysWhatMatched() {
        Criterion notRecent =
                compile("'negate': true, 'conditions': [{'field': 'x', 'operator': 'gte', 'value': 'today-30d'}]");

        assertThat(notRecent.holds(facts("null"))).isTrue();
        assertThat(notRecent.holds(facts("'2027-02-01'"))).isFalse();
        assertThat(notRecent.failure(facts("'2027-02-01'")))
                .isEqualTo(
                        "an exclusion applies (x is 2027-02-01, which is found to be at least today-30d (2027-01-29))");
    }

    @Test
    void aTimeSince1970HasAnAgeInDays() {
        assertThat(Value.of(ConditionFixtures.json("1803600000000")).daysUntil(NOW))
                .hasValue(BigDecimal.valueOf(2));
        assertThat(Value.of(ConditionFixtures.json("40")).daysUntil(NOW)).hasValue(BigDecimal.valueOf(40));
    }
}
