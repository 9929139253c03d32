package dev.nextbest.ai.rule;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.ai.analysis.AnalyzerSettings;
import dev.nextbest.ai.analysis.AnalyzerSettings.RuleOperator;
import dev.nextbest.ai.rule.grammar.Vocabulary;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What a model is told along with the user's text. */
final class RuleQuestion {
    private static final int MAX_NAMES_SHOWN = 200;

    private RuleQuestion() {}

    static ObjectNode of(String text, AnalyzerSettings.RuleBuilderSettings settings, Vocabulary vocabulary) {
        ObjectNode question = Json.tree(settings).put("text", text);
        question.set("allowedOperators", operators(settings.allowedOperators()));
        requireNonNullElse(settings.fieldTypeConstraints(), Map.<String, List<RuleOperator>>of())
                .forEach((type, listed) ->
                        question.withObjectProperty("fieldTypeConstraints").set(type, operators(listed)));
        return question.setAll(Map.of(
                "fields",
                        first(vocabulary.fields().stream()
                                .map(RuleQuestion::withoutValues)
                                .toList()),
                "categories", first(vocabulary.categories()),
                "offers", first(vocabulary.offers()),
                "channels", first(vocabulary.channels()),
                "segments", first(vocabulary.segments())));
    }

    /** Only what is listed here is sent, because the rest was read from customers' rows. */
    private static ObjectNode withoutValues(Vocabulary.KnownField field) {
        ObjectNode shown = Json.object().put("name", field.name()).put("dataType", field.dataType());
        if (field.shape() != Vocabulary.ValueShape.PLAIN) {
            shown.put("holds", Text.lower(field.shape()));
        }
        field.commonItems()
                .forEach(name -> shown.withArrayProperty("itemFields").add(name));
        return shown;
    }

    private static JsonNode operators(List<RuleOperator> listed) {
        return Json.MAPPER.valueToTree(new AllowedOperators(listed).all());
    }

    private static JsonNode first(List<?> names) {
        return Json.MAPPER.valueToTree(names.stream().limit(MAX_NAMES_SHOWN).toList());
    }
}
