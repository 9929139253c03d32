package dev.nextbest.e2e.decisions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

class RulesIT extends PlatformTest {
    private static final String ADULT = "{'field': 'age', 'operator': 'gte', 'value': 18}";

    private final String schema = tenant.upload(
                    "",
                    "customer_id,age,balance,last_login\nkid,12,5,2020-01-01\nrich,50,90000,"
                            + LocalDate.now(ZoneOffset.UTC) + "\n")
            .text("/schemaId");

    private Reply rule(String type, String config, String more, Object... values) {
        ObjectNode fields =
                (ObjectNode) Api.json("{'name': ?, 'ruleType': ?, 'config': ?}", type, type, Api.json(config));
        return tenant.post("/qualification-rules", "?", fields.setAll((ObjectNode) Api.json(more, values)));
    }

    private String segment(String name, String filters) {
        return tenant.create(
                "/segments", "{'name': ?, 'baseSchemaId': ?, 'filters': ?}", name, schema, Api.json(filters));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            attribute_condition | {'attribute': 'customer.age', 'operator': 'gte', 'value': 18} | customer.age is 12, but must be at least 18.
            segment_required    | {'requiredSegments': ['Rich']}                               | not in [Rich]
            recency_check       | {'attribute': 'last_login', 'maxDays': 30}                   | days ago, but must be at most 30 days ago.
            metric_condition    | {'metric': 'dismiss_count', 'operator': 'eq', 'value': 0}    | dismiss_count is 1, but must be 0.
            """)
    void dropsTheOfferForTheCustomerWhoFails(String type, String config, String reason) {
        segment("Rich", "[{'field': 'balance', 'operator': '>', 'value': 1000}]");
        tenant.report(
                "kid", tenant.creative(tenant.offer("Card"), tenant.channel("Mail", "{}")), "dismiss", Instant.now());

        String id = rule(type, config, "{}")
                .expect(201)
                .has("{'status': 'active', 'scope': 'global', 'stage': 'eligibility', 'priority': 50, 'warnings': []}")
                .id();

        assertThat(tenant.offered("{'customerId': 'rich'}")).containsExactly("Card");
        Reply blocked = tenant.recommend("{'customerId': 'kid', 'explain': true}")
                .hasAt("/explanation/0", "{'verdict': 'blocked', 'ruleId': ?}", id);
        assertThat(blocked.text("/explanation/0/reason")).contains(reason);

        tenant.put("/qualification-rules", "{'id': ?, 'status': 'paused'}", id).expect(200);
        assertThat(tenant.offered("{'customerId': 'kid'}")).containsExactly("Card");
    }

    @Test
    void judgesTheOffersOwnFieldsAndPropensity() {
        tenant.offer("Loan", "{'productType': 'loan'}");
        tenant.offer("Card", "{'productType': 'card'}");

        rule("offer_attribute", "{'field': 'productType', 'operator': 'neq', 'value': 'loan'}", "{}")
                .expect(201);
        String threshold =
                rule("propensity_threshold", "{'minScore': 0.5}", "{}").id();
        assertThat(tenant.offered("{'customerId': 'rich'}")).containsExactly("Card");

        tenant.put("/qualification-rules", "{'id': ?, 'config': {'minScore': 0.51}}", threshold);
        assertThat(tenant.offered("{'customerId': 'rich'}")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"offer", "creative", "category", "subcategory", "channel", "placement"})
    void appliesOnlyWithinItsScope(String scope) {
        Map<String, String> ids = new HashMap<>();
        for (String name : List.of("Outside", "Inside")) {
            ids.put("category", tenant.create("/categories", "{'name': ?}", name));
            ids.put(
                    "subcategory",
                    tenant.create("/sub-categories", "{'name': ?, 'categoryId': ?}", name, ids.get("category")));
            ids.put("offer", tenant.offer(name, "{'subCategoryId': ?}", ids.get("subcategory")));
            ids.put("channel", tenant.channel(name, "{}"));
            ids.put("placement", tenant.create("/placements", "{'name': ?, 'channelId': ?}", name, ids.get("channel")));
            ids.put("creative", tenant.creative(ids.get("offer"), ids.get("channel")));
        }

        rule("attribute_condition", ADULT, "{'scopes': [{'scope': ?, 'scopeId': ?}]}", scope, ids.get(scope))
                .expect(201);

        assertThat(tenant.offered("{'customerId': 'kid', 'placements': ['Outside', 'Inside']}"))
                .containsExactly("Outside");
        assertThat(tenant.offered("{'customerId': 'rich', 'placements': ['Outside', 'Inside']}"))
                .containsExactly("Outside", "Inside");
    }

    @Test
    void aSegmentScopeFollowsMembershipAsItChanges() {
        tenant.offer("Card");
        String poor = segment("Poor", "[{'field': 'balance', 'operator': 'lt', 'value': 100}]");
        rule("attribute_condition", ADULT, "{'scope': 'segment', 'scopeId': ?, 'stage': 'fit'}", poor)
                .expect(201);
        tenant.recommend("{'customerId': 'kid', 'explain': true}").hasAt("/explanation/0", "{'stage': 'fit'}");

        tenant.upload("", "customer_id,balance\nkid,500\n").expect(200);

        assertThat(tenant.offered("{'customerId': 'kid'}")).containsExactly("Card");
        assertThat(tenant.offered("{'customerId': 'kid', 'segments': ['Poor']}"))
                .isEmpty();
        tenant.get("/segments/" + poor).has("{'customerCount': 1}");
        tenant.post("/segments/" + poor + "?action=refresh").expect(200).has("{'customerCount': 0}");
        tenant.delete("/segments?id=" + poor).refused(409, "qualification rule");
        tenant.delete("/schemas?id=" + schema).refused(409, "Poor");
    }

    @Test
    void aMatchRuleMultipliesTheScore() {
        tenant.offer("Card");
        rule(
                        "attribute_condition",
                        "{'field': 'age', 'operator': 'gte', 'value': 18, 'multiplier': 0.25}",
                        "{'stage': 'suitability'}")
                .has("{'stage': 'match'}");

        double full = tenant.recommend("{'customerId': 'rich'}")
                .at("/decisions/0/score")
                .asDouble();

        assertThat(tenant.recommend("{'customerId': 'kid'}")
                        .at("/decisions/0/score")
                        .asDouble())
                .isEqualTo(full / 4);
        assertThat(tenant.get("/qualification-rules?stage=fit").at("/data")).isEmpty();
        tenant.get("/qualification-rules?stage=late").refused(400, "stage");
    }

    @Test
    void refusesWhatIsUnknownAndWarnsOfAFieldThatMayBeATypo() {
        rule("attribute_condition", "{'field': 'age', 'operator': 'like', 'value': 1}", "{}")
                .refused(400, "config.operator");
        rule("attribute_condition", "{'field': 'age', 'operator': 'eq', 'vale': 1}", "{}")
                .refused(400, "config.vale", "Did you mean");
        rule("attribute_condition", "{'field': 'custmer.age', 'operator': 'eq', 'value': 1}", "{}")
                .refused(400, "custmer.age");
        rule("attribute_condition", "{}", "{}").refused(400, "needs a condition");
        rule("attribute_condition", ADULT, "{'scope': 'category', 'scopeId': 'x'}")
                .refused(400, "no category");
        rule("segment_required", "{'requiredSegments': ['" + UUID.randomUUID() + "']}", "{}")
                .refused(400, "no segment");
        rule("propensity_threshold", "{'minScore': 0.1, 'multiplier': 0.5}", "{}")
                .refused(400, "stage match");

        assertThat(rule("attribute_condition", "{'field': 'customer.balnce', 'operator': 'gt', 'value': 1}", "{}")
                        .expect(201)
                        .text("/warnings/0"))
                .contains("Did you mean \"balance\"");
    }

    @Test
    void explainsEveryCheckThatAnOfferFails() {
        String offer = tenant.offer("Card");
        tenant.offer("Draft", "{'status': 'draft'}");
        segment("Everyone", "[]");
        rule("attribute_condition", ADULT, "{}").expect(201);
        rule("recency_check", "{'attribute': 'last_login', 'maxDays': 30}", "{}")
                .expect(201);
        tenant.policy("segment_exclusion", "global", "{'excludeSegments': ['Everyone']}");

        Reply whyNot = tenant.get("/customers/kid/why-not/" + offer).expect(200).has("{'verdict': 'blocked'}");

        assertThat(whyNot.each("/qualification/failures", "ruleType"))
                .containsExactly("attribute_condition", "recency_check");
        assertThat(whyNot.each("/contactPolicy/failures", "ruleType")).containsExactly("segment_exclusion");
        assertThat(whyNot.text("/summary"))
                .isEqualTo(tenant.recommend("{'customerId': 'kid', 'explain': true}")
                        .text("/explanation/0/reason"));
        tenant.get("/customers/kid/eligibility").has("{'summary': {'total': 2, 'eligible': 0, 'blocked': 2}}");
        assertThat(tenant.get("/customers/kid/profile")
                        .hasAt("/attributes", "{'age': 12}")
                        .each("/segments", "name"))
                .containsExactly("Everyone");
        tenant.get("/customers/kid/why-not/unknown").refused(404);
        tenant.get("/customers/nobody/profile").refused(404);
    }

    @Test
    void aPastDecisionKeepsItsInputsAsTheyWere() {
        tenant.offer("Card");
        Reply decided = tenant.recommend("{'customerId': 'kid', 'attributes': {'mood': 'good'}}");
        tenant.upload("", "customer_id,age\nkid,13\n").expect(200);
        tenant.offer("Later");

        Reply past = tenant.get("/decisions/" + decided.text("/recommendationId"))
                .expect(200)
                .has(
                        "{'decisions': ?, 'configurationVersion': ?, 'decisionFlowKey': 'default', 'modelVersion': 0}",
                        decided.at("/decisions"),
                        decided.at("/meta/configurationVersion"))
                .hasAt("/inputs/profile", "{'age': 12}")
                .hasAt("/inputs/request", "{'attributes': {'mood': 'good'}}");

        assertThat(past.at("/seed").isIntegralNumber()).isTrue();
        tenant.get("/decisions/unknown").refused(404);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'field': 'balance', 'operator': 'gte', 'value': 1000}                                                     | 1481
            {'field': 'balance', 'operator': 'gte', 'value': '1000'}                                                   | 1481
            {'field': 'housing', 'operator': 'eq', 'value': 'yes'}                                                     | 2559
            {'field': 'loan', 'operator': 'equals', 'value': true}                                                     | 691
            {'field': 'housing', 'operator': 'eq', 'value': 'yes'}, {'field': 'loan', 'operator': 'eq', 'value': 'yes'} | 406
            {'field': 'age', 'operator': 'gte', 'value': 30}, {'field': 'loan', 'operator': 'eq', 'value': 'no'}        | 3416
            """)
    void countsTheBankMarketingSegmentsExactly(String filters, int size) throws IOException {
        String bank = tenant.upload(
                        "name=bank&key=@row", Files.readAllBytes(Platform.publicData("bank-marketing/bank.csv")))
                .text("/schemaId");

        tenant.post("/segments", "{'name': 's', 'baseSchemaId': ?, 'filters': [" + filters + "]}", bank)
                .expect(201)
                .has("{'customerCount': ?, 'baseSchemaName': 'bank'}", size);
    }

    @Test
    void everyExampleInTheManualIsAcceptedAndEveryTypeHasOne() throws IOException {
        Map<String, String> ids = Map.of(
                "SCHEMA_ID",
                schema,
                "CATEGORY_ID",
                tenant.create("/categories", "{'name': 'Cards'}"),
                "CHANNEL_ID",
                tenant.channel("Mail", "{}"),
                "OFFER_ID",
                tenant.offer("A"),
                "OTHER_OFFER_ID",
                tenant.offer("B", "{'priority': 40}"),
                "MODEL_ID",
                TwoOfferScenario.modelId(tenant, "default"));
        String manual = Files.readString(Platform.HOME.resolve("docs/rules.md"))
                + Files.readString(Platform.HOME.resolve("docs/flows.md"))
                + Files.readString(Platform.HOME.resolve("docs/outcomes.md"))
                + Files.readString(Platform.HOME.resolve("docs/learning.md"))
                + Files.readString(Platform.HOME.resolve("docs/experiments.md"));
        Set<String> shown = new HashSet<>();

        Pattern.compile("(?s)<!-- POST (\\S+) -->\n```json\n(.*?)```")
                .matcher(manual)
                .results()
                .forEach(block -> {
                    for (String example : Pattern.compile("[A-Z_]+_ID")
                            .matcher(block.group(2))
                            .replaceAll(id -> ids.get(id.group()))
                            .split("\n\n", -1)) {
                        shown.add(block.group(1) + " "
                                + tenant.send("POST", block.group(1), "application/json", example)
                                        .expect(201)
                                        .at("/ruleType")
                                        .asString(""));
                    }
                });

        assertThat(shown)
                .hasSize(dev.nextbest.decisioning.catalog.constraint.qualification.RuleType.values().length
                        + dev.nextbest.decisioning.catalog.constraint.contactpolicy.PolicyType.values().length
                        + 5);
        assertThat(tenant.offered("{'customerId': 'rich'}")).containsExactly("A");
    }
}
