package dev.nextbest.e2e.ai;

import static dev.nextbest.e2e.support.Api.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.ScriptedProvider;
import dev.nextbest.e2e.support.TestTenant;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** The phrasings, and whom each should let through, are model-labelled. The customers are synthetic. */
@org.junit.jupiter.api.TestInstance(org.junit.jupiter.api.TestInstance.Lifecycle.PER_CLASS)
class ParseRuleIT extends PlatformTest {
    private static final Map<String, String> COLLECTIONS = Map.of(
            "qualification_rule",
            "/qualification-rules",
            "contact_policy",
            "/contact-policies",
            "behavioral_metric",
            "/behavioral-metrics");

    private final Deque<String> created = new ArrayDeque<>();

    @BeforeAll
    void furnish() {
        String schema = tenant.upload(
                        "", """
                customer_id,age,balance,credit_score,loan,city,tier,total_spend,job,signup_date,tags,app_version,email_opt_out,accounts
                a,25,100,600,no,Berlin,silver,0,student,2020-01-01,"vip, new",4.9.1,0,"[{""type"":""card"",""limit"":5},{""type"":""savings"",""limit"":500}]"
                b,26,500,700,yes,Munich,silver,500,nurse,%s,VIP,4.10.0,1,"[{""type"":""card"",""limit"":500}]"
                c,40,1000,750,no,Berlin,gold,900,,2020-01-01,new,5.0.0,,[]
                d,41,5000,650,yes,New York,silver,20,student,2020-01-01,,4.10.2,0,
                e,65,9000,800,no,Munich,gold,501,nurse,2020-01-01,old,4.2.0,1,
                f,17,0,500,no,Hamburg,basic,0,cook,,,,0,
                """.formatted(LocalDate.now(ZoneOffset.UTC).minusDays(3)))
                .text("/schemaId");
        tenant.create(
                "/segments",
                "{'name': 'Wealthy', 'baseSchemaId': ?, 'filters': [{'field': 'balance', 'operator': 'gt', 'value': 1000}]}",
                schema);
        String card =
                tenant.offer("Card", "{'categoryId': ?}", tenant.create("/categories", "{'name': 'Credit Cards'}"));
        String loan = tenant.offer("Car loan", "{'categoryId': ?}", tenant.create("/categories", "{'name': 'Loans'}"));
        tenant.channel("Newsletter", "{'channelType': 'email'}");
        respond("a", loan, "click", null, 1);
        respond("a", loan, "click", null, 2);
        respond("b", loan, "convert", 500, 3);
        respond("c", loan, "convert", 501, 4);
        respond("d", card, "convert", 700, 5);
        respond("e", loan, "convert", 900, 100);
        tenant.awaitCaughtUp();
    }

    @AfterEach
    void removeWhatWasCreated() {
        while (!created.isEmpty()) {
            tenant.delete(created.pop()).expect(200);
        }
    }

    private void respond(String customer, String offer, String outcome, Integer value, int daysAgo) {
        tenant.post(
                        "/respond/bulk",
                        "{'outcomes': [{'customerId': ?, 'offerId': ?, 'outcome': ?, 'conversionValue': ?, 'timestamp': ?, 'idempotencyKey': ?}]}",
                        customer,
                        offer,
                        outcome,
                        value,
                        Instant.now().minus(Duration.ofDays(daysAgo)),
                        Ids.next())
                .expect(200);
    }

    private Reply parseAndPost(Api api, String text) {
        Reply parsed = api.post("/ai/parse-rule", "{'text': ?}", text).expect(200);
        for (JsonNode entity : parsed.at("/entities")) {
            String collection = COLLECTIONS.get(entity.path("type").asString());
            String id = api.create(collection, "?", entity.path("payload"));
            if (api == tenant) {
                created.push(collection + "?id=" + id);
            }
        }
        return parsed;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            Only show to customers over 25                                    | b c d e
            Customers aged 25 or older                                        | a b c d e
            25 or older                                                       | a b c d e
            Must be at least 26 years old                                     | b c d e
            older than 40                                                     | d e
            Customers under 25                                                | f
            people younger than 26                                            | a f
            25 and under                                                      | a f
            25+                                                               | a b c d e
            aged 25-40                                                        | a b c
            between 26 and 64 years old                                       | b c d
            age >= 40                                                         | c d e
            Customers over 25 and under 65                                    | b c d
            Customers under 18 or over 64                                     | e f
            Adults only                                                       | a b c d e
            Exclude minors                                                    | a b c d e
            Exclude customers under 18 and over 64                            | a b c d
            Do not show to anyone over 40                                     | a b c f
            Customers who are not over 25                                     | a f
            Customers under 18 should not get offers                          | a b c d e
            balance over $1,000                                               | d e
            with a balance of at least 1k                                     | c d e
            Balance between 500 and 5,000                                     | b c d
            balance over 100 and under 2000                                   | b c
            no more than $500 in balance                                      | a b f
            credit score above 700                                            | c e
            credit score is 700 or higher                                     | b c e
            Over 25 with a balance below 1000                                 | b
            balance over 4000 or credit score over 700                        | c d e
            customers with a loan                                             | b d
            customers without a loan                                          | a c e f
            who don't have a loan and are over 25                             | c e
            Exclude customers over 30 with a loan                             | a b c e f
            Customers in Berlin                                               | a c
            city is munich                                                    | b e
            living in Berlin or New York                                      | a c d
            gold tier customers                                               | c e
            Customers over 25, except those with a loan                       | c e
            Only customers over 25. Balance must be under 2000.               | b c
            in the Wealthy segment                                            | d e
            Exclude customers in the wealthy segment                          | a b c f
            spent more than $500                                              | c e
            spent more than $500 in the last 90 days                          | c d
            spent at least 500 in the past 3 months                           | b c d
            spent less than $100 in the last 30 days                          | a e f
            who have not spent over $500 in the last 90 days                  | a b e f
            customers who converted in the last 30 days                       | b c d
            customers who haven't converted in the last 30 days               | a e f
            clicked at least twice in the last week                           | a
            with 2 or more clicks                                             | a
            Show credit card offers only to customers over 40                 | d e
            Exclude students                                                  | b c e f
            Only offer Card to Wealthy                                        | d e
            Exclude email opt out                                             | a c d f
            Exclude customers who signed up in the last 30 days               | a c d e f
            not tagged vip and app version at least 4.10                      | c d
            with an account of type card and a limit over 100                 | b
            Show loan offers only to customers over 40                        | a b c d e f
            Only show to customers over 25 who spent more than $500 in the last 90 days and haven't converted on credit card offers | c
            """)
    void aPhrasingDecidesAsItReads(String text, String passing) {
        Reply parsed = parseAndPost(tenant, text).has("{'warnings': [], 'source': 'heuristic'}");

        assertThat(Stream.of("a", "b", "c", "d", "e", "f")
                        .filter(customer -> tenant.offered("{'customerId': ?, 'dryRun': true}", customer)
                                .contains("Card")))
                .as("%s", parsed.body())
                .containsExactly(passing.split(" ", -1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            No more than 3 offers per week                | frequency_cap | global  | {'maxPerWeek': 3}
            Don't contact customers more than twice a day | frequency_cap | global  | {'maxPerDay': 2}
            Limit emails to 4 a month                     | frequency_cap | channel | {'maxPerMonth': 4}
            Fewer than 3 contacts a week                  | frequency_cap | global  | {'maxPerWeek': 2}
            Wait 2 days between contacts                  | cooldown      | global  | {'cooldownHours': 48}
            Suppress for 30 days after a dismissal        | outcome_based | offer   | {'afterOutcome': 'dismiss', 'suppressForDays': 30}
            """)
    void aLimitBecomesAPolicy(String text, String type, String scope, String config) {
        parseAndPost(tenant, text)
                .has("{'warnings': []}")
                .hasAt("/entities/0/payload", "{'ruleType': ?, 'scope': ?, 'config': ?}", type, scope, json(config));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            Customers over 25 who like jazz                       | 1 | like jazz
            Customers over 25 or who like jazz                    | 0 | like jazz
            Exclude customers over 25 who like jazz               | 0 | like jazz
            Everyone over 25 unless they have a loan              | 0 | unless
            with over 5 accounts                                  | 0 | over 5 accounts
            tenure over 5                                         | 0 | tenure over 5
            with tenure over 5                                    | 1 | 'tenure'
            over 25 and with a loan or balance over 100           | 0 | unclear
            not under 18 or over 65                               | 0 | unclear
            Limit customers under 25 to 2 offers a week           | 0 | 2 offers a week
            balance over 1.000                                    | 0 | 1.000
            haven't converted on mortgage offers                  | 1 | mortgage
            spent over 5 in the last 2 years                      | 0 | windowDays
            at most 2 texts a day                                 | 0 | texts
            """)
    void whatIsNotUnderstoodIsNamed(String text, int entities, String words) {
        Reply parsed = parseAndPost(tenant, text);
        assertThat(parsed.at("/warnings").toString()).contains(words);
        assertThat(parsed.at("/entities")).hasSize(entities);
    }

    @Test
    void aTimeWindowClosesItsDays() {
        DayOfWeek today = LocalDate.now(ZoneOffset.UTC).getDayOfWeek();
        parseAndPost(tenant, "Never contact customers on Sundays")
                .has("{'warnings': []}")
                .hasAt(
                        "/entities/0/payload",
                        "{'scope': 'global', 'config': {'allowedDays': ['mon', 'tue', 'wed', 'thu', 'fri', 'sat']}}");
        // With tomorrow, so that midnight may pass meanwhile.
        parseAndPost(tenant, "Don't show Card on %s or %s".formatted(today, today.plus(1)));

        assertThat(tenant.offered("{'customerId': 'a', 'dryRun': true}")).doesNotContain("Card");
    }

    @Test
    void aCapForAnOfferOnAChannelLeavesTheOthersOpen() {
        TestTenant capped = TestTenant.create();
        List<String> offers = List.of(capped.offer("X"), capped.offer("Y"));
        for (String name : List.of("Email", "Site")) {
            String channel = capped.channel(
                    name, "{'channelType': ?, 'impressionMode': 'implicit'}", name.equals("Email") ? "email" : "web");
            offers.forEach(offer -> capped.creative(offer, channel));
        }
        parseAndPost(capped, "At most 2 a week on Email for X").has("{'warnings': []}");
        String request = "{'customerId': 'a', 'channel': ?, 'limit': 5}";

        assertThat(capped.offered(request, "Email")).containsExactlyInAnyOrder("X", "Y");
        assertThat(capped.offered(request, "Email")).containsExactlyInAnyOrder("X", "Y");
        assertThat(capped.offered(request, "Email")).containsExactly("Y");
        assertThat(capped.offered(request, "Site")).containsExactlyInAnyOrder("X", "Y");
    }

    @Test
    void theSettingsTakeEffect() {
        TestTenant strict = TestTenant.create();
        strict.upload("", "customer_id,age,city\na,1,Berlin\n").expect(200);
        strict.put(
                        "/ai/analyzer-settings",
                        "{'ruleBuilder': {'maxConditions': 1, 'allowedOperators': ['gt', 'lt', 'neq'], 'fieldTypeConstraints': {'integer': ['gt']}}}")
                .expect(200);

        Reply parsed = parseAndPost(strict, "Under 60 and city is not Berlin and over 25");

        assertThat(parsed.each("/entities", "name")).containsExactly("City ≠ Berlin");
        assertThat(parsed.at("/warnings").toString()).contains("fieldTypeConstraints", "maxConditions");
    }

    @Test
    void aModelIsToldTheSchemaAndItsAnswerIsChecked() {
        TestTenant modern = TestTenant.create();
        modern.upload("", "customer_id,shoe_size,city\na,44,Hidden\n").expect(200);
        String rule =
                "{'type': 'qualification_rule', 'name': ?, 'payload': {'ruleType': 'hard', 'conditions': [{'field': 'customer.shoe_size', 'operator': 'gt', 'value': ?}]}}";
        try (ScriptedProvider provider = new ScriptedProvider()) {
            provider.serve(modern);
            provider.play(
                    ScriptedProvider.says("Here: ```json\n"
                            + json("{'entities': [?, ?]}", json(rule, "Big feet", 43), json(rule, "Broken", "wide"))
                            + "\n```"),
                    ScriptedProvider.says("I cannot."));

            Reply parsed = parseAndPost(modern, "Big feet").has("{'source': 'llm'}");
            assertThat(parsed.each("/entities", "name")).containsExactly("Big feet");
            assertThat(parsed.text("/warnings/0")).contains("Broken");
            assertThat(provider.last().body().toString())
                    .contains("shoe_size", "json_schema")
                    .doesNotContain("Hidden");
            assertThat(parseAndPost(modern, "over 25")
                            .has("{'source': 'heuristic'}")
                            .at("/warnings")
                            .toString())
                    .contains("'age'", "not usable");
        }
        modern.post("/ai/parse-rule", "{'text': ' '}").refused(400, "text");
        modern.audit("category=ai").hasAt("/logs/0/metadata", "{'agentType': 'rule_parser'}");
    }
}
