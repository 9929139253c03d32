package dev.nextbest.decisioning.catalog.offering.creative;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.core.condition.Facts;
import dev.nextbest.decisioning.core.condition.FieldPath;
import dev.nextbest.decisioning.core.condition.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * A creative's content with its placeholders found. Both {@code {{name}}} and {@code {name}} take a declared variable
 * or a field. Without a value the first is removed and the second stays, since it may be CSS or code. A value is
 * inserted once and never read as a template itself.
 */
public final class ContentTemplate {
    private static final String NAME = "[\\p{L}_][\\p{L}\\p{N}_.-]{0,254}";
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{ *(" + NAME + ") *}}|\\{(" + NAME + ")}");
    private static final int MAX_PLACEHOLDERS = 200;
    private static final int MAX_VALUE_LENGTH = 2000;

    /** @param personalization each variable's value, not escaped */
    public record Rendered(ObjectNode content, ObjectNode personalization) {}

    private record Source(FieldPath field, @Nullable String fallback) {}

    private interface Part {
        JsonNode render(ObjectNode values);
    }

    private final TemplateType type;
    private final Map<String, Source> variables = new LinkedHashMap<>();
    private final Part content;
    private int placeholders;

    private ContentTemplate(Creative creative) {
        this.type = creative.templateType();
        for (Creative.Variable declared : creative.personalization()) {
            FieldPath field = FieldPath.require(
                    requireNonNullElse(declared.source(), declared.variable()), "personalization.source");
            variables.put(declared.variable(), new Source(field, declared.fallback()));
        }
        this.content = compile(creative.content(), "");
    }

    /** Throws a 400 for a placeholder or source that names no field. */
    public static ContentTemplate of(Creative creative) {
        return new ContentTemplate(creative);
    }

    /** @param computed values from the decision flow, which win over fields of the same name */
    public Rendered render(Facts facts, ObjectNode computed) {
        ObjectNode values = Json.object();
        variables.forEach((name, source) -> {
            Value value = facts.get(source.field());
            values.put(name, value == null || value.text().isEmpty() ? source.fallback() : shortened(value.text()));
        });
        values.removeNulls().setAll(computed);
        return new Rendered((ObjectNode) content.render(values), values);
    }

    private Part compile(JsonNode node, String field) {
        if (node.isObject()) {
            Map<String, Part> parts = new LinkedHashMap<>();
            node.forEachEntry((name, value) -> parts.put(name, compile(value, name)));
            return values -> {
                ObjectNode rendered = Json.object();
                parts.forEach((name, part) -> rendered.set(name, part.render(values)));
                return rendered;
            };
        }
        if (node.isArray()) {
            List<Part> items =
                    node.valueStream().map(item -> compile(item, field)).toList();
            return values -> Json.MAPPER
                    .createArrayNode()
                    .addAll(items.stream().map(item -> item.render(values)).toList());
        }
        return node.isString() ? compileText(node.stringValue(), field) : values -> node;
    }

    private Part compileText(String text, String field) {
        List<Function<ObjectNode, String>> pieces = new ArrayList<>();
        Matcher match = PLACEHOLDER.matcher(text);
        int end = 0;
        while (match.find()) {
            String name = requireNonNullElse(match.group(1), match.group(2));
            if (match.group(1) != null || variables.containsKey(name) || isField(name)) {
                declare(name);
                String literal = text.substring(end, match.start());
                Escaping escaping = Escaping.at(type, field, text.subSequence(0, match.start()));
                String unfilled = match.group(1) == null ? match.group() : "";
                pieces.add(values -> literal
                        + (values.has(name) ? escaping.apply(values.get(name).asString()) : unfilled));
                end = match.end();
            }
        }
        String rest = text.substring(end);
        return values -> {
            StringBuilder rendered = new StringBuilder();
            pieces.forEach(piece -> rendered.append(piece.apply(values)));
            return JsonNodeFactory.instance.stringNode(rendered.append(rest).toString());
        };
    }

    /** In single braces, a name with a dot needs a prefix. Without one it is more likely code. */
    private static boolean isField(String name) {
        return FieldPath.parse(name)
                .filter(field ->
                        field.source() != FieldPath.Source.BARE || field.inner().isEmpty())
                .isPresent();
    }

    private void declare(String name) {
        if (++placeholders > MAX_PLACEHOLDERS) {
            throw ApiException.badRequest("content may have at most " + MAX_PLACEHOLDERS + " placeholders.");
        }
        variables.computeIfAbsent(name, undeclared -> new Source(FieldPath.require(name, "content"), null));
    }

    private static String shortened(String value) {
        return value.codePointCount(0, value.length()) <= MAX_VALUE_LENGTH
                ? value
                : value.substring(0, value.offsetByCodePoints(0, MAX_VALUE_LENGTH));
    }
}
