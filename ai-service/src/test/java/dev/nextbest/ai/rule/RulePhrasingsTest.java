package dev.nextbest.ai.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.ai.rule.grammar.RuleParser;
import dev.nextbest.common.catalog.Ref;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The phrasings and their payloads are model-labelled. Phrasings that mean the same are set off by " // ". The payloads are in
 * the notation of {@link SampleTenant}, where a leading dot stands for "customer.".
 */
class RulePhrasingsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Exclude students // Don't show to students // Not for students | (NOT(.job equals 'student'))
            Everyone except students // Exclude job is student | (NOT(.job equals 'student'))
            Filter out students // Remove students // No students | (NOT(.job equals 'student'))
            city is not Berlin // city isn't Berlin | (NOT(.city equals 'Berlin'))
            Exclude customers in Berlin or New York | (NOT(.city in ['Berlin','New York']))
            Exclude students and minors | (NOT(.job equals 'student')) ;; (.age gte 18)
            Exclude students over 30 | (NOT(.job equals 'student') OR .age lte 30)
            Exclude everyone except students // Only students | (.job equals 'student')
            Exclude students from Student Loan // Students should not be offered Student Loan | offer Student Loan: (NOT(.job equals 'student'))
            Exclude email opt out // Exclude email opt-outs // Exclude customers who opted out of email | (NOT(.email_opt_out equals true))
            Exclude email_opt_out = 1 | (NOT(.email_opt_out equals true))
            who have not opted out of email | (.email_opt_out equals false)
            with sms consent // sms consent is Y // Exclude customers without sms consent | (.sms_consent equals true)
            Exclude deceased // who are not deceased | (NOT(.deceased equals 'Y' {ignoreCase:true}))
            """)
    void anExclusionNeedsNoDenyingOperator(String phrasings, String payloads) {
        assertMeaning(phrasings, payloads);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Only offer X to Managers // X is only for Managers // Show X only to managers | offer X: segment_required {requiredSegments:['Managers']}
            Offer X to Managers only // Only Managers can get X // Restrict X to the Managers segment | offer X: segment_required {requiredSegments:['Managers']}
            Only offer "X" to “Managers” // Only offer the X offer to a manager // Don't show X to anyone but Managers | offer X: segment_required {requiredSegments:['Managers']}
            X is reserved for Managers // Make X available only to Managers // Only Managers are eligible for X | offer X: segment_required {requiredSegments:['Managers']}
            Don't show X to Managers // X is not for Managers // Hide X from Managers | offer X: segment_exclusion {excludeSegments:['Managers']}
            Exclude Managers from X // Managers should not get X // No X for Managers | offer X: segment_exclusion {excludeSegments:['Managers']}
            Offer X to everyone but Managers // For X, exclude Managers // Stop offering X to Managers | offer X: segment_exclusion {excludeSegments:['Managers']}
            Managers never get X // X should not be shown to Managers | offer X: segment_exclusion {excludeSegments:['Managers']}
            Block Managers from seeing X // Managers can't have X | offer X: segment_exclusion {excludeSegments:['Managers']}
            Exclude Managers // Exclude customers who are Managers // Never contact Managers | global: segment_exclusion {excludeSegments:['Managers']}
            No Managers | global: segment_exclusion {excludeSegments:['Managers']}
            Exclude retired | global: segment_exclusion {excludeSegments:['Retired']}
            Exclude Managers and Over 65s // Exclude Managers, Over 65s // Don't show to Managers or over 65s | global: segment_exclusion {excludeSegments:['Managers']} ;; global: segment_exclusion {excludeSegments:['Over 65s']}
            Only offer X to Members | offer X: segment_required {requiredSegments:['Members']}
            Only offer X to high-value customers over 30 | offer X: segment_required {requiredSegments:['High Value']} ;; offer X: (.age gt 30)
            Only offer credit cards to Managers | category Credit Cards: segment_required {requiredSegments:['Managers']}
            Only offer Gold to gold customers | offer Gold: (.tier equals 'gold')
            """)
    void aSegmentIsNamedByItself(String phrasings, String payloads) {
        assertMeaning(phrasings, payloads);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Never contact customers on Sundays // No contact on Sunday // Do not send messages on a Sunday | global: time_window {allowedDays:['mon','tue','wed','thu','fri','sat']}
            Not on Sundays // Every day except Sunday // Only Monday to Saturday | global: time_window {allowedDays:['mon','tue','wed','thu','fri','sat']}
            Customers must not be contacted on Sundays // On Sundays, do not contact anyone | global: time_window {allowedDays:['mon','tue','wed','thu','fri','sat']}
            No offers at the weekend // Only on weekdays // Weekdays only | global: time_window {allowedDays:['mon','tue','wed','thu','fri']}
            Never on Saturdays or Sundays // Don't contact customers on Saturday and Sunday // Only contact customers Mon-Fri | global: time_window {allowedDays:['mon','tue','wed','thu','fri']}
            Only between 9am and 5pm // Only from 9:00 to 17:00 // Never contact customers outside 9am-5pm | global: time_window {startHour:9,endHour:17}
            No contact before 9am or after 5pm // Only between 9 and 5 p.m. // Only after 9am and before 5pm | global: time_window {startHour:9,endHour:17}
            Do not contact between 5pm and 9am | global: time_window {startHour:9,endHour:17}
            No emails after 8pm // Don't email customers after 20:00 // Never send on Email after 8 pm | channel Email: time_window {startHour:0,endHour:20}
            Emails only before 8pm | channel Email: time_window {startHour:0,endHour:20}
            No push notifications before 8am | channel iOS: time_window {startHour:8,endHour:24} ;; channel Android: time_window {startHour:8,endHour:24}
            No emails or texts on weekends | channel Email: time_window {allowedDays:['mon','tue','wed','thu','fri']} ;; channel Alerts: time_window {allowedDays:['mon','tue','wed','thu','fri']}
            Only on weekdays between 9am and 5pm // Only 9am to 5pm, Monday to Friday | global: time_window {allowedDays:['mon','tue','wed','thu','fri'],startHour:9,endHour:17}
            Never contact customers on Sundays or after 8pm // Not on Sundays or after 8pm | global: time_window {allowedDays:['mon','tue','wed','thu','fri','sat'],startHour:0,endHour:20}
            Only offer Weekend Special on weekends // Weekend Special is only available at weekends | offer Weekend Special: time_window {allowedDays:['sat','sun']}
            Don't show X on Sundays // No X on Sundays | offer X: time_window {allowedDays:['mon','tue','wed','thu','fri','sat']}
            """)
    void daysAndHoursMakeATimeWindow(String phrasings, String payloads) {
        assertMeaning(phrasings, payloads);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            At most 2 a week on Email for X // For X, at most 2 a week on Email // On Email, no more than 2 per week for X | offer X: frequency_cap {maxPerWeek:2,channelId:'Email'}
            At most 2 emails a week for X // At most 2 emails for X per week // Limit X to 2 a week by email | offer X: frequency_cap {maxPerWeek:2,channelId:'Email'}
            Don't send X more than twice a week via Email // X: max 2/week on the Email channel // No more than 2 X emails a week | offer X: frequency_cap {maxPerWeek:2,channelId:'Email'}
            At most two emails about X per customer per week // Weekly cap of 2 on Email for X // Email X at most twice a week | offer X: frequency_cap {maxPerWeek:2,channelId:'Email'}
            Don't email customers about X more than twice a week | offer X: frequency_cap {maxPerWeek:2,channelId:'Email'}
            At most 2 a week for X // Show X at most 2 times a week | offer X: frequency_cap {maxPerWeek:2}
            At most 1 a day on Alerts // At most 1 SMS a day // Limit text messages to 1 daily | channel Alerts: frequency_cap {maxPerDay:1}
            At most 2 a week | global: frequency_cap {maxPerWeek:2}
            At most 3 a month on iOS for Loans | category Loans: frequency_cap {maxPerMonth:3,channelId:'iOS'}
            At most 3 emails a week and 1 SMS a day // 3 a week on Email and 1 a day on SMS | channel Email: frequency_cap {maxPerWeek:3} ;; channel Alerts: frequency_cap {maxPerDay:1}
            At most 1 email a day and 3 a week | channel Email: frequency_cap {maxPerDay:1} ;; channel Email: frequency_cap {maxPerWeek:3}
            Wait 2 days between emails | channel Email: cooldown {cooldownHours:48}
            """)
    void aCapHasAChannelAnOfferOrBoth(String phrasings, String payloads) {
        assertMeaning(phrasings, payloads);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            signed up in the last 30 days // Customers who joined within the past 30 days // signup date is in the last 30 days | (.signup_date gte 'today-30d' AND .signup_date lte 'today')
            renewal date in the next 2 weeks // who renew within the next two weeks // whose renewal is due in the next 2 weeks | (.renewal_date gte 'today' AND .renewal_date lte 'today+2w')
            signed up more than 90 days ago // signup_date over 90 days ago | (.signup_date lt 'today-90d')
            last login at least a year ago | (.last_login_at lte 'today-1y')
            logged in in the last 2 hours | (.last_login_at gte 'now-2h' AND .last_login_at lte 'now')
            who haven't logged in for 3 months // Exclude customers who logged in within the last 3 months | (NOT(.last_login_at gte 'today-3M' AND .last_login_at lte 'today'))
            signed up before 2024-01-01 // signed up before 1 January 2024 // signed up before 2024 | (.signup_date lt '2024-01-01')
            signed up in 2024 // signed up between 2024-01-01 and 2024-12-31 | (.signup_date gte '2024-01-01' AND .signup_date lte '2024-12-31')
            signed up between 30 and 60 days ago | (.signup_date gte 'today-60d' AND .signup_date lte 'today-30d')
            renewal date is tomorrow // renews in 1 day | (.renewal_date equals 'today+1d')
            on their birthday // whose birthday is today | (.date_of_birth anniversary 'today')
            Only offer X on their birthday | offer X: (.date_of_birth anniversary 'today')
            7 days before their birthday // birthday in 7 days | (.date_of_birth anniversary 'today+7d')
            on their signup anniversary // on the anniversary of their signup date | (.signup_date anniversary 'today')
            """)
    void datesAreRelativeOrFixed(String phrasings, String payloads) {
        assertMeaning(phrasings, payloads);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            tagged vip or gold // with the tag VIP or gold // tags include any of vip, gold | (.tags has_any ['vip','gold'] {ignoreCase:true})
            tagged vip and early bird // tagged with both "vip" and "early bird" | (.tags has_all ['vip','early bird'] {ignoreCase:true})
            not tagged x // Exclude customers tagged x // without the tag x | (.tags has_none ['x'] {onMissing:'pass',ignoreCase:true})
            tags do not contain x | (.tags has_none ['x'] {onMissing:'pass',ignoreCase:true})
            tagged vip and over 25 | (.tags has_any ['vip'] {ignoreCase:true}) ;; (.age gt 25)
            interests include golf or chess | (.interests has_any ['golf','chess'] {ignoreCase:true})
            app version at least 4.10 // app version 4.10 or newer // on version 4.10+ | (.app_version gte '4.10' {as:'version'})
            app_version >= 4.10 | (.app_version gte '4.10' {as:'version'})
            app version older than 5.0.0-beta | (.app_version lt '5.0.0-beta' {as:'version'})
            app version is 4.9 or 4.10 | (.app_version in ['4.9','4.10'] {as:'version'})
            Exclude app version below 4.10. | (NOT(.app_version lt '4.10' {as:'version'}))
            email ends with @example.com // with an email address ending in "@example.com". | (.email ends_with '@example.com')
            email ends with .DE, ignoring case // email ends with .DE (case-insensitive) | (.email ends_with '.DE' {ignoreCase:true})
            phone starts with +49 or +43 | (.phone starts_with '+49' OR .phone starts_with '+43')
            email does not end with .ru // Exclude emails ending with .ru | (NOT(.email ends_with '.ru'))
            email does not contain test | (NOT(.email contains 'test'))
            city is bonn ignoring case | (.city equals 'bonn' {ignoreCase:true})
            without an email // with no email address // email is empty | (.email is_empty)
            who don't have an email // with a missing email | (.email is_empty)
            phone is not empty // with a phone number // Exclude customers without a phone | (.phone not_empty)
            phone is set | (.phone not_empty)
            with an email and a phone | (.email not_empty) ;; (.phone not_empty)
            """)
    void tagsVersionsTextAndEmpties(String phrasings, String payloads) {
        assertMeaning(phrasings, payloads);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            with an account of type card // with a card account // account type is card | (.accounts.type equals 'card')
            accounts.type = card // with at least one account whose type is card | (.accounts.type equals 'card')
            without an account of type card // Exclude customers with a card account | (NOT(.accounts.type equals 'card'))
            with an account of type card and balance over 100 // with a card account with a balance over 100 | (.accounts any (type equals 'card' AND balance gt 100))
            with an active savings account | (.accounts any (active equals true AND type equals 'savings'))
            with an account whose type is not card | (.accounts any (NOT(type equals 'card')))
            with an account opened in the last 30 days | (.accounts any ((opened_at gte 'today-30d' AND opened_at lte 'today')))
            with a card account and a savings account | (.accounts.type equals 'card') ;; (.accounts.type equals 'savings')
            without any accounts | (.accounts is_empty)
            """)
    void aListOfObjectsIsAskedAboutOneOfThem(String phrasings, String payloads) {
        assertMeaning(phrasings, payloads);
    }

    @Test
    void anOfferMayHaveAnyName() {
        for (Ref offer : SampleTenant.VOCABULARY.offers()) {
            String scope = "offer " + offer.id() + ": ";
            assertMeaning(
                    "Only offer # to Managers // # is only for Managers. // Only Managers get \"#\""
                            .replace("#", offer.name()),
                    scope + "segment_required {requiredSegments:['Managers']}");
            assertMeaning(
                    "Don't show # to Managers // # is not for Managers".replace("#", offer.name()),
                    scope + "segment_exclusion {excludeSegments:['Managers']}");
            assertMeaning(
                    "At most 2 a week on Email for " + offer.name(),
                    scope + "frequency_cap {maxPerWeek:2,channelId:'Email'}");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Ditch students | Ditch
            Only contact customers between 9 and 5 | 9 and 5
            Only offer Zork to Managers | Zork
            Zork is only for adults | Zork
            Only offer X to former Managers | former
            Only offer X to Managers or Over 65s | alternatives
            Only offer X to Managers and students | alternatives
            Exclude Managers over 40 | as a whole
            For Managers, not for students | "not"
            Never contact customers on Sundays, except Managers | exception
            Exclude students except those over 30 | exception
            Don't contact Managers on Sundays | unclear
            Never on Sundays after 8pm | unclear
            Only on Sundays or after 8pm | unclear
            Customers can also be contacted on Sundays | unclear
            No emails after 8:30pm | whole hours
            No emails after 8pm CET | CET
            Never on weekdays or weekends | no day
            No emails for X on Sundays | only a cap
            At most 2 a day on Sundays | certain days
            At most 2 a week on Fax for X | Fax
            At most 2 a week on Email for Zork | Zork
            At most 2 a week on WhatsApp | no channel
            At most 2 a week on push | Name one
            At most 2 a week for Managers | unclear
            At least 2 a week | At least 2
            birthday in the next 7 days | one day
            signed up before 2024-02-30 | 2024-02-30
            renewal within 30 days | within 30 days
            without an email or phone | phone
            """)
    void nothingIsMadeOfWhatWouldMeanSomethingElse(String text, String reason) {
        RuleParser.Parse parse = SampleTenant.parse(text);

        assertThat(SampleTenant.notation(parse)).isEmpty();
        assertThat(String.join(" ", parse.warnings())).contains(reason);
    }

    private static void assertMeaning(String phrasings, String payloads) {
        SoftAssertions.assertSoftly(softly -> Stream.of(phrasings.split(" // ", -1))
                .forEach(text -> {
                    RuleParser.Parse parse = SampleTenant.parse(text);
                    softly.assertThat(SampleTenant.notation(parse) + String.join(" ", parse.warnings()))
                            .as(text)
                            .isEqualTo(payloads);
                }));
    }
}
