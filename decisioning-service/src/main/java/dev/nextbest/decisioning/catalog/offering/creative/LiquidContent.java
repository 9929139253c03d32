package dev.nextbest.decisioning.catalog.offering.creative;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.core.liquid.Fragment;
import dev.nextbest.decisioning.core.liquid.LiquidException;
import dev.nextbest.decisioning.core.liquid.LiquidTemplate;
import dev.nextbest.decisioning.core.liquid.RenderBudget;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** Content whose strings are Liquid templates. They share one budget, and each has its own variables. */
final class LiquidContent implements ContentTemplate {
    private static final int MAX_LENGTH = 100_000;
    private static final Facts NO_DATA = Facts.of(Json.object(), Instant.EPOCH.atZone(ZoneOffset.UTC));

    private record Declared(String name, FieldPath field, String fallback) {}

    private record Inputs(Facts facts, FieldMap variables, RenderBudget budget, boolean trial) {}

    private final TemplateType type;
    private final List<Declared> declared;
    private final List<FieldPath> fields = new ArrayList<>();
    private final ForeignSyntax foreign;
    private final Function<Inputs, ObjectNode> content;
    private int length;

    LiquidContent(Creative creative) {
        this.type = creative.templateType();
        this.declared = creative.personalization().stream()
                .map(variable -> new Declared(variable.variable(), variable.field(), variable.fallback()))
                .toList();
        this.foreign = new ForeignSyntax(creative);
        this.content = ContentText.compileAll(creative.content(), this::compile);
    }

    private Function<Inputs, String> compile(ContentText source) {
        foreign.lookIn(source);
        if (!source.text().contains("{{") && !source.text().contains("{%")) {
            return inputs -> source.text();
        }
        LiquidTemplate template = parse(source);
        fields.addAll(template.fields());
        Escaping start = Escaping.at(type, source.field(), "");
        return inputs -> {
            try {
                List<Fragment> output = inputs.trial()
                        ? template.renderTrial(inputs.facts(), inputs.variables(), inputs.budget())
                        : template.render(inputs.facts(), inputs.variables(), inputs.budget());
                return EscapedOutput.of(output, start, inputs.budget());
            } catch (LiquidException e) {
                throw e.at(source.path());
            }
        };
    }

    private LiquidTemplate parse(ContentText source) {
        length += source.text().length();
        if (length > MAX_LENGTH) {
            throw ApiException.badRequest(String.format(
                    Locale.ROOT,
                    "%s: The strings with Liquid have more than %,d characters in all.",
                    source.path(),
                    MAX_LENGTH));
        }
        try {
            return LiquidTemplate.parse(source.text());
        } catch (LiquidException e) {
            throw ApiException.badRequest(source.path() + ", " + e.getMessage());
        }
    }

    @Override
    public Rendered render(Facts facts, ObjectNode computed) {
        return render(facts, computed, false);
    }

    @Override
    public void checkLimits() {
        String error = render(NO_DATA, Json.object(), true).error();
        if (error != null) {
            throw ApiException.badRequest(error);
        }
    }

    private Rendered render(Facts facts, ObjectNode computed, boolean trial) {
        ObjectNode variables = Json.object();
        ObjectNode shown = Json.object();
        for (Declared variable : declared) {
            Value value = facts.get(variable.field());
            Value used = value == null || value.text().isEmpty() ? Value.ofText(variable.fallback()) : value;
            shown.put(variable.name(), PlaceholderContent.shortened(used.text()));
            // An empty text would be true in an if.
            variables.set(variable.name(), used.text().isEmpty() ? variables.nullNode() : used.json());
        }
        shown.setAll(computed);
        try {
            Inputs inputs = new Inputs(facts, FieldMap.of(variables, computed), new RenderBudget(), trial);
            return new Rendered(content.apply(inputs), shown, null);
        } catch (LiquidException e) {
            return new Rendered(Json.object(), shown, e.getMessage());
        }
    }

    @Override
    public Stream<FieldPath> fieldsBeside(Set<String> computed) {
        Set<String> given = Stream.concat(declared.stream().map(Declared::name), computed.stream())
                .map(Text::fold)
                .collect(Collectors.toSet());
        return fields.stream()
                .filter(field -> field.source() != FieldPath.Source.BARE || !given.contains(field.name()));
    }

    @Override
    public List<String> syntaxWarnings() {
        return foreign.warnings();
    }
}
