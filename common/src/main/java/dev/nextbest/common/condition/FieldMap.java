package dev.nextbest.common.condition;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** A JSON object's values by folded name. It is immutable, so an offer's can be shared by all requests. */
public final class FieldMap {
    public static final FieldMap NONE = new FieldMap(Map.of());

    private static final Pattern POSITION = Pattern.compile("[0-9]{1,6}");

    /** Most fields are never read, so a value is worked out on first use. Two threads that both do so get equal ones. */
    private static final class Field {
        private final String name;
        private final JsonNode json;
        private @Nullable Value value;

        Field(String name, JsonNode json) {
            this.name = name;
            this.json = json;
        }

        Value value() {
            Value known = value;
            if (known == null) {
                known = Value.of(json);
                value = known;
            }
            return known;
        }
    }

    private final Map<String, Field> byName;

    private FieldMap(Map<String, Field> byName) {
        this.byName = byName;
    }

    /** Later objects overlay earlier ones. A null is no value, and hides nothing. */
    public static FieldMap of(JsonNode... layers) {
        Map<String, Field> byName = new HashMap<>();
        for (JsonNode layer : layers) {
            for (Map.Entry<String, JsonNode> property : layer.properties()) {
                if (!property.getValue().isNull()) {
                    byName.put(Text.fold(property.getKey()), new Field(property.getKey(), property.getValue()));
                }
            }
        }
        return new FieldMap(byName);
    }

    /** Null when the value is missing. The path's source is not looked at. */
    public @Nullable Value get(FieldPath path) {
        Field field = byName.get(path.name());
        if (field == null || path.inner().isEmpty()) {
            return field == null ? null : field.value();
        }
        return descend(field.json, path.inner());
    }

    /** All fields under the names that they were given, in the order of those. */
    public ObjectNode toObject() {
        Map<String, JsonNode> sorted = new TreeMap<>();
        byName.values().forEach(field -> sorted.put(field.name, field.json));
        return Json.object().setAll(sorted);
    }

    private static @Nullable Value descend(JsonNode json, List<String> steps) {
        JsonNode reached = json;
        for (int i = 0; i < steps.size(); i++) {
            reached = EmbeddedJson.in(reached);
            if (reached.isArray() && !POSITION.matcher(steps.get(i)).matches()) {
                return collect(reached, steps.subList(i, steps.size()));
            }
            reached =
                    reached.isArray() ? reached.path(Integer.parseInt(steps.get(i))) : property(reached, steps.get(i));
        }
        return reached.isMissingNode() || reached.isNull() ? null : Value.of(reached);
    }

    /** What each item has at the end of these steps, as one flat list. */
    private static Value collect(JsonNode list, List<String> steps) {
        ArrayNode found = Json.MAPPER.createArrayNode();
        for (JsonNode item : list) {
            Value value = descend(item, steps);
            if (value != null) {
                found.addAll(value.isList() ? value.json().values() : List.of(value.json()));
            }
        }
        return Value.collected(found);
    }

    private static JsonNode property(JsonNode object, String foldedName) {
        return object.propertyStream()
                .filter(property -> Text.fold(property.getKey()).equals(foldedName))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseGet(JsonNodeFactory.instance::missingNode);
    }
}
