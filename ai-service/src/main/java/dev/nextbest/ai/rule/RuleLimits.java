package dev.nextbest.ai.rule;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.ai.analysis.AnalyzerSettings;
import dev.nextbest.ai.analysis.AnalyzerSettings.RuleOperator;
import dev.nextbest.ai.rule.grammar.ParsedEntity;
import dev.nextbest.ai.rule.grammar.RuleParser;
import dev.nextbest.ai.rule.grammar.Vocabulary;
import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Holds parsed rules to the ruleBuilder settings, and notes what they read that the tenant does not have. */
final class RuleLimits {
    private static final String WHERE = " in the analyzer settings (PUT /ai/analyzer-settings)";

    /** @param field the customer's field; empty within "any", where a bare name is that of an object's field */
    private record Use(ObjectNode comparison, String field) {
        String operator() {
            return comparison.path("operator").asString("");
        }
    }

    private final AnalyzerSettings.RuleBuilderSettings settings;
    private final Vocabulary vocabulary;
    private final List<String> warnings;
    private int conditions;

    private RuleLimits(AnalyzerSettings.RuleBuilderSettings settings, Vocabulary vocabulary, List<String> warnings) {
        this.settings = settings;
        this.vocabulary = vocabulary;
        this.warnings = new ArrayList<>(warnings);
    }

    static RuleParser.Parse apply(
            RuleParser.Parse parse, AnalyzerSettings.RuleBuilderSettings settings, Vocabulary vocabulary) {
        RuleLimits limits = new RuleLimits(settings, vocabulary, parse.warnings());
        List<String> metrics = parse.entities().stream()
                .filter(entity -> entity.type() == ParsedEntity.ParsedType.BEHAVIORAL_METRIC)
                .map(ParsedEntity::name)
                .toList();
        List<ParsedEntity> kept = parse.entities().stream()
                .flatMap(entity -> entity.type() == ParsedEntity.ParsedType.QUALIFICATION_RULE
                        ? Stream.of(limits.reworded(entity)).filter(rule -> limits.admits(rule, metrics))
                        : Stream.of(entity))
                .toList();
        return new RuleParser.Parse(kept, limits.warnings.stream().distinct().toList());
    }

    /** With a negated group in place of each denying operator that is not allowed. */
    private ParsedEntity reworded(ParsedEntity rule) {
        ObjectNode payload = rule.payload().deepCopy();
        if (payload.has("conditions") && payload.has("negate")) {
            // The short form takes only conditions and combinator, and a model may put negate beside them.
            List<String> group = List.of("conditions", "combinator", "negate");
            ObjectNode nested = payload.deepCopy().retain(group);
            payload.remove(group).putArray("conditions").add(nested);
        }
        if (!payload.path("ruleType").asString("").equals("metric_condition")) {
            uses(payload, false)
                    .toList()
                    .forEach(use -> AllowedOperators.named(use.operator())
                            .filter(operator -> obstacle(operator, use.field()).isPresent())
                            .flatMap(AllowedOperators::positiveOf)
                            .filter(positive -> obstacle(positive, use.field()).isEmpty())
                            .ifPresent(positive -> negate(use.comparison(), positive)));
        }
        return new ParsedEntity(rule.type(), rule.name(), payload);
    }

    /** A negated group passes a customer without a value, unless the comparison asks for them to fail. */
    private static void negate(ObjectNode comparison, RuleOperator positive) {
        List<String> own = List.of("field", "attribute", "operator", "value", "ignoreCase", "as");
        ObjectNode inner = comparison.deepCopy().retain(own).put("operator", Text.lower(positive));
        if (comparison.path("onMissing").asString("").equalsIgnoreCase("fail")) {
            inner.put("onMissing", "pass");
        }
        boolean negated = comparison.path("negate").booleanValue(false);
        comparison.remove(own).remove("onMissing");
        comparison.putArray("conditions").add(inner);
        comparison.put("negate", !negated);
    }

    private boolean admits(ParsedEntity rule, List<String> metrics) {
        List<Use> uses = uses(rule.payload(), false).toList();
        int count = (int) uses.stream()
                .filter(use -> !use.operator().equalsIgnoreCase("any"))
                .count();
        Optional<String> obstacle = uses.stream()
                .flatMap(use -> obstacle(use).stream())
                .findFirst()
                .or(() -> conditions + count > settings.maxConditions() ? Optional.of(tooMany()) : Optional.empty());
        if (obstacle.isPresent()) {
            warnings.add("The rule %s is left out, because %s.".formatted(Text.quote(rule.name()), obstacle.get()));
            return false;
        }
        conditions += count;
        uses.stream()
                .map(Use::field)
                .filter(field -> !field.isEmpty()
                        && !field.contains(".")
                        && !metrics.contains(field)
                        && vocabulary.field(field).isEmpty())
                .forEach(field -> warnings.add(
                        "No schema has the field '%s', so it has no value until one has it or requests send it."
                                .formatted(field)));
        return true;
    }

    private String tooMany() {
        return "one text may make at most %d comparisons. Send it by itself, or have an admin raise ruleBuilder.maxConditions%s"
                .formatted(settings.maxConditions(), WHERE);
    }

    private Optional<String> obstacle(Use use) {
        return AllowedOperators.named(use.operator())
                .map(operator -> obstacle(operator, use.field()))
                .orElseGet(() -> Optional.of("there is no comparison " + Text.quote(use.operator())));
    }

    private Optional<String> obstacle(RuleOperator operator, String field) {
        String refusal =
                "rules in plain words may not use the comparison \"%s\"%s. An admin can add %s to ruleBuilder.%s"
                        + WHERE;
        String words = AllowedOperators.inWords(operator);
        if (!new AllowedOperators(settings.allowedOperators()).allows(operator)) {
            return Optional.of(refusal.formatted(words, "", Text.lower(operator), "allowedOperators"));
        }
        Map<String, List<RuleOperator>> byType = requireNonNullElse(settings.fieldTypeConstraints(), Map.of());
        return vocabulary
                .field(field.replaceFirst("\\..*", ""))
                .map(Vocabulary.KnownField::dataType)
                .filter(type ->
                        !new AllowedOperators(byType.getOrDefault(type, settings.allowedOperators())).allows(operator))
                .map(type -> refusal.formatted(
                        words, " on a field of the type " + type, Text.lower(operator), "fieldTypeConstraints"));
    }

    private static Stream<Use> uses(JsonNode node, boolean inObject) {
        if (!(node instanceof ObjectNode comparison && node.has("operator"))) {
            return node.valueStream().flatMap(child -> uses(child, inObject));
        }
        String field = node.path("field").asString(node.path("attribute").asString(""));
        Use use = new Use(
                comparison, inObject && !field.startsWith("customer.") ? "" : field.replaceFirst("^customer\\.", ""));
        return Stream.concat(Stream.of(use), node.valueStream().flatMap(child -> uses(child, true)));
    }
}
