package dev.nextbest.ai.rule;

import dev.nextbest.ai.analysis.AnalyzerSettings;
import dev.nextbest.ai.rule.grammar.RuleParser;
import dev.nextbest.ai.rule.grammar.Vocabulary;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A synthetic tenant, and a short notation for the payloads that are parsed for it. */
final class SampleTenant {
    private static final JsonNode ROWS = json("""
            [{'age': 30, 'balance': 5, 'loan': true, 'job': 'student', 'city': 'Berlin', 'tier': 'gold',
              'signup_date': '2024-01-01', 'renewal_date': '2027-01-01', 'last_login_at': 1735689600000,
              'date_of_birth': '1990-02-03', 'tags': 'vip, early bird', 'interests': '["golf"]', 'app_version': '4.10',
              'email': 'ann@example.com', 'phone': '+4930', 'email_opt_out': 1, 'sms_consent': 'Y', 'deceased': 'Y',
              'accounts': '[{"type": "card", "balance": 5, "active": true, "opened_at": "2020-01-01"}]'},
             {'job': 'retired', 'city': 'New York', 'email_opt_out': 0, 'sms_consent': 'N', 'deceased': '',
              'accounts': [{'type': 'savings'}]}]""");
    private static final Map<String, String> TYPES = Map.of(
            "age",
            "integer",
            "balance",
            "numeric",
            "loan",
            "boolean",
            "signup_date",
            "date",
            "last_login_at",
            "bigint",
            "email_opt_out",
            "integer");

    static final Vocabulary VOCABULARY = new Vocabulary(
            ROWS.get(0).propertyNames().stream()
                    .map(name -> FieldSampler.describe(
                            Json.object().put("name", name).put("dataType", TYPES.getOrDefault(name, "varchar")), ROWS))
                    .toList(),
            named("Credit Cards", "Loans"),
            named(
                    "X",
                    "A",
                    "2",
                    "Card",
                    "Card+",
                    "Skip-a-Pay",
                    "Save 10%! Now",
                    "No. 1 Plan (2027)",
                    "The \"Big\" One",
                    "Over 50s Cover",
                    "Offer B",
                    "Weekend Special",
                    "Gold",
                    "Student Loan",
                    "Buy 1, get 1 for free"),
            List.of(
                    new Vocabulary.KnownChannel("Email", "Email", "email"),
                    new Vocabulary.KnownChannel("Alerts", "Alerts", "sms"),
                    new Vocabulary.KnownChannel("iOS", "iOS", "push"),
                    new Vocabulary.KnownChannel("Android", "Android", "push")),
            named("Managers", "Over 65s", "High Value", "Members", "Retired"));

    private SampleTenant() {}

    static JsonNode json(String text) {
        return Json.parse(text.replace("\"", "\\\"").replace('\'', '"'));
    }

    static AnalyzerSettings.RuleBuilderSettings settings(String json) {
        return Binder.bindStored(json(json), AnalyzerSettings.RuleBuilderSettings.class);
    }

    /** Under the default settings. */
    static RuleParser.Parse parse(String text) {
        return RuleLimits.apply(RuleParser.parse(text, VOCABULARY), settings("{}"), VOCABULARY);
    }

    /** All of each payload but its name. */
    static String notation(RuleParser.Parse parse) {
        return parse.entities().stream()
                .map(entity -> notation(entity.payload().deepCopy()))
                .collect(Collectors.joining(" ;; "));
    }

    private static String notation(ObjectNode payload) {
        payload.remove("name");
        String scope = Stream.of("scope", "scopeId")
                .filter(payload::has)
                .map(key -> payload.remove(key).asString())
                .collect(Collectors.joining(" "));
        String type = payload.remove("ruleType").asString();
        String body =
                type.equals("hard") ? condition(payload) : type + " " + plain(payload.remove("config")) + rest(payload);
        return (scope.isEmpty() ? "" : scope + ": ") + body;
    }

    private static String condition(ObjectNode node) {
        if (node.has("conditions")) {
            String joint =
                    node.has("combinator") ? " " + node.remove("combinator").asString() + " " : " AND ";
            String not = node.has("negate") && node.remove("negate").asBoolean() ? "NOT" : "";
            return node.remove("conditions")
                            .valueStream()
                            .map(part -> condition(part.asObject()))
                            .collect(Collectors.joining(joint, not + "(", ")"))
                    + rest(node);
        }
        String start = node.remove("field").asString().replaceFirst("^customer\\.", ".") + " "
                + node.remove("operator").asString();
        JsonNode value = node.remove("value");
        if (value == null) {
            return start + rest(node);
        }
        return start + " " + (value.isObject() ? condition(value.asObject()) : plain(value)) + rest(node);
    }

    private static String rest(ObjectNode node) {
        return node.isEmpty() ? "" : " " + plain(node);
    }

    private static String plain(JsonNode node) {
        return node.toString().replaceAll("\"(\\w+)\":", "$1:").replace('"', '\'');
    }

    /** Each has its name as its id. */
    private static List<Ref> named(String... names) {
        return Stream.of(names).map(name -> new Ref(name, name)).toList();
    }
}
