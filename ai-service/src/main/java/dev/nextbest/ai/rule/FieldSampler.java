package dev.nextbest.ai.rule;

import dev.nextbest.ai.rule.grammar.Vocabulary.KnownField;
import dev.nextbest.ai.rule.grammar.Vocabulary.ValueShape;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.EpochUnit;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Works out from sampled rows what a field holds. */
final class FieldSampler {
    private static final int MAX_VALUES = 40;
    private static final int MAX_VALUE_LENGTH = 60;
    private static final int MAX_TAG_LENGTH = 30;
    private static final int MAX_ITEM_FIELDS = 30;

    /** As in the analyzers, a model is told nothing that fewer customers have. */
    private static final int MIN_CUSTOMERS = 5;

    private static final Pattern FLAG = Pattern.compile("(?i)yes|no|true|false");
    private static final Pattern SHORT_FLAG = Pattern.compile("(?i)[yn]|[01](?:\\.0+)?");
    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d(?:[T ].*)?");
    private static final Pattern VERSION = Pattern.compile("v?\\d{1,4}\\.\\d{1,4}\\.\\d{1,3}(?:-\\S+)?");
    private static final Pattern SEPARATOR = Pattern.compile("[,;|]");

    private FieldSampler() {}

    /** @param field as its schema has it */
    static KnownField describe(JsonNode field, JsonNode rows) {
        String name = field.path("name").asString();
        List<JsonNode> cells = field.path("isPrimaryKey").asBoolean(false)
                ? List.of()
                : present(rows.valueStream().map(row -> embedded(row.path(name))));
        return describe(name, field.path("dataType").asString(), cells, true);
    }

    private static KnownField describe(String name, String type, List<JsonNode> cells, boolean mayNest) {
        if (mayNest && cells.stream().anyMatch(cell -> objects(cell).findAny().isPresent())) {
            return ofObjects(name, type, cells);
        }
        ValueShape shape = shapeOf(Text.snakeCase(name), type, cells);
        Stream<String> values = shape == ValueShape.TAGS
                ? cells.stream().flatMap(FieldSampler::tags)
                : cells.stream().flatMap(cell -> cell.stringValueOpt().stream());
        boolean hasWords = type.matches("varchar|text") && shape != ValueShape.DATE;
        return new KnownField(name, type, hasWords ? ifFew(values) : List.of(), shape, List.of(), List.of());
    }

    private static ValueShape shapeOf(String name, String type, List<JsonNode> cells) {
        if (type.matches("date|timestamp") || all(cells, FieldSampler::isDate)) {
            return ValueShape.DATE;
        }
        if (type.equals("boolean") || all(cells, cell -> matches(FLAG, cell))) {
            return ValueShape.FLAG;
        }
        if (name.matches("(.*_)?(version|ver)(_.*)?|.*version(?<!conversion)")
                || all(cells, cell -> matches(VERSION, cell))) {
            return ValueShape.VERSION;
        }
        if (all(cells, cell -> matches(FLAG, cell) || matches(SHORT_FLAG, cell))) {
            return ValueShape.FLAG;
        }
        return name.matches("(.*_)?(tags|labels)") || holdsLists(cells) ? ValueShape.TAGS : ValueShape.PLAIN;
    }

    /** "Berlin, DE" is one value, and so is a note with a semicolon. Tags are short, and recur. */
    private static boolean holdsLists(List<JsonNode> cells) {
        List<String> pieces =
                cells.stream().distinct().flatMap(FieldSampler::tags).toList();
        return cells.stream().anyMatch(JsonNode::isArray)
                || (cells.stream().anyMatch(cell -> StringUtils.containsAny(cell.asString(""), ';', '|'))
                        && pieces.stream().allMatch(piece -> piece.length() <= MAX_TAG_LENGTH)
                        && pieces.stream().distinct().count() < pieces.size());
    }

    private static boolean isDate(JsonNode cell) {
        return cell.isIntegralNumber()
                ? EpochUnit.guess(cell.decimalValue()).isPresent()
                        || Timestamps.dateOfDigits(cell.asString()).isPresent()
                : matches(ISO_DATE, cell);
    }

    private static KnownField ofObjects(String name, String type, List<JsonNode> cells) {
        Map<String, Integer> customers = new LinkedHashMap<>();
        cells.forEach(cell -> objects(cell)
                .flatMap(object -> object.propertyNames().stream())
                .distinct()
                .forEach(key -> customers.merge(key, 1, Integer::sum)));
        List<String> keys = customers.keySet().stream()
                .filter(key -> key.length() <= MAX_VALUE_LENGTH
                        && !key.contains(".")
                        && !Text.fold(key).isEmpty())
                .sorted(Comparator.comparing(key -> -customers.getOrDefault(key, 0)))
                .limit(MAX_ITEM_FIELDS)
                .toList();
        return new KnownField(
                name,
                type,
                List.of(),
                ValueShape.OBJECTS,
                keys.stream().map(key -> item(key, cells)).toList(),
                keys.stream()
                        .filter(key -> customers.getOrDefault(key, 0) >= MIN_CUSTOMERS)
                        .toList());
    }

    private static KnownField item(String key, List<JsonNode> cells) {
        List<JsonNode> values =
                present(cells.stream().flatMap(FieldSampler::objects).map(object -> object.path(key)));
        return describe(key, all(values, JsonNode::isNumber) ? "numeric" : "varchar", values, false);
    }

    private static Stream<JsonNode> objects(JsonNode cell) {
        return (cell.isArray() ? cell.valueStream() : Stream.of(cell)).filter(JsonNode::isObject);
    }

    private static Stream<String> tags(JsonNode cell) {
        return cell.isArray()
                ? cell.valueStream().flatMap(tag -> tag.stringValueOpt().stream())
                : SEPARATOR.splitAsStream(cell.asString("")).map(String::strip).filter(tag -> !tag.isEmpty());
    }

    /** A list from a file is JSON in a text. */
    private static JsonNode embedded(JsonNode cell) {
        String text = cell.stringValueOpt().orElse("").strip();
        try {
            return text.startsWith("[") || text.startsWith("{") ? Json.parse(text) : cell;
        } catch (JacksonException ordinaryText) {
            return cell;
        }
    }

    private static List<String> ifFew(Stream<String> all) {
        List<String> values = all.distinct().limit(MAX_VALUES + 1).toList();
        return values.size() <= MAX_VALUES && values.stream().allMatch(value -> value.length() <= MAX_VALUE_LENGTH)
                ? values
                : List.of();
    }

    private static List<JsonNode> present(Stream<JsonNode> cells) {
        return cells.filter(cell -> !cell.isMissingNode()
                        && !cell.isNull()
                        && !cell.asString("?").isBlank())
                .toList();
    }

    private static boolean all(List<JsonNode> cells, Predicate<JsonNode> test) {
        return !cells.isEmpty() && cells.stream().allMatch(test);
    }

    private static boolean matches(Pattern pattern, JsonNode cell) {
        return pattern.matcher(cell.asString("")).matches();
    }
}
