package dev.nextbest.decisioning.catalog.offering.creative;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * A creative's content with its placeholders found. Both {@code {{name}}} and {@code {name}} take a declared variable
 * or a field. Without a value the first is removed and the second stays, since it may be CSS or code.
 */
final class PlaceholderContent implements ContentTemplate {
    static final String NAME = "[\\p{L}_][\\p{L}\\p{N}_.-]{0,254}";
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{ *(" + NAME + ") *}}|\\{(" + NAME + ")}");
    private static final int MAX_PLACEHOLDERS = 200;
    private static final int MAX_VALUE_LENGTH = 2000;

    private record Source(FieldPath field, @Nullable String fallback) {}

    private final TemplateType type;
    private final Map<String, Source> variables = new LinkedHashMap<>();
    private final List<FieldPath> fields = new ArrayList<>();
    private final ForeignSyntax foreign;
    private final Function<ObjectNode, ObjectNode> content;
    private int placeholders;

    PlaceholderContent(Creative creative) {
        this.type = creative.templateType();
        for (Creative.Variable declared : creative.personalization()) {
            variables.put(declared.variable(), new Source(declared.field(), declared.fallback()));
        }
        this.foreign = new ForeignSyntax(creative);
        this.content = ContentText.compileAll(creative.content(), this::compile);
    }

    @Override
    public Rendered render(Facts facts, ObjectNode computed) {
        ObjectNode values = Json.object();
        variables.forEach((name, source) -> {
            Value value = facts.get(source.field());
            values.put(name, value == null || value.text().isEmpty() ? source.fallback() : shortened(value.text()));
        });
        values.removeNulls().setAll(computed);
        return new Rendered(content.apply(values), values, null);
    }

    @Override
    public Stream<FieldPath> fieldsBeside(Set<String> computed) {
        return fields.stream().filter(field -> !computed.contains(field.written()));
    }

    @Override
    public List<String> syntaxWarnings() {
        return foreign.warnings();
    }

    private Function<ObjectNode, String> compile(ContentText source) {
        foreign.lookIn(source);
        Function<ObjectNode, String> compiled = compileText(source.text(), source.field());
        noteFields(source.text());
        return compiled;
    }

    /** In a style or a script, single braces are code. */
    private void noteFields(String text) {
        Stream.concat(
                        PLACEHOLDER.matcher(text).results().map(match -> match.group(1)),
                        PLACEHOLDER
                                .matcher(ForeignSyntax.withoutCode(text))
                                .results()
                                .map(match -> match.group(2)))
                .map(variables::get)
                .filter(source -> source != null && source.fallback() == null)
                .forEach(undeclared -> fields.add(undeclared.field()));
    }

    private Function<ObjectNode, String> compileText(String text, String field) {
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
            return rendered.append(rest).toString();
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

    static String shortened(String value) {
        return value.codePointCount(0, value.length()) <= MAX_VALUE_LENGTH
                ? value
                : value.substring(0, value.offsetByCodePoints(0, MAX_VALUE_LENGTH));
    }
}
