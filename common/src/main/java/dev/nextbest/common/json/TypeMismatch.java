package dev.nextbest.common.json;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Rewrites Jackson's binding errors, which speak of Java classes, in the API's terms. */
public final class TypeMismatch {
    private TypeMismatch() {}

    /** The JSON spellings of an enum's constants. */
    public static List<String> spellings(Class<?> enumType) {
        return Arrays.stream(enumType.getEnumConstants())
                .map(constant -> Json.MAPPER.valueToTree(constant).asString())
                .toList();
    }

    static ApiException explain(JacksonException failure, JsonNode json, Class<?> rootType, String rootPath) {
        String path = rootPath;
        JsonNode value = json;
        ResolvableType type = ResolvableType.forClass(rootType);
        for (JacksonException.Reference step : failure.getPath()) {
            String name = step.getPropertyName();
            path = name == null ? path + "[" + step.getIndex() + "]" : Binder.join(path, name);
            value = name == null ? value.path(step.getIndex()) : value.path(name);
            type = inside(type, name);
        }
        String given = value.isString() ? Text.quote(value.stringValue()) : shown(value);
        return ApiException.badRequest("%s must be %s, not %s.".formatted(path, expectation(type.toClass()), given));
    }

    private static String shown(JsonNode value) {
        if (value.isContainer()) {
            return value.isArray() ? "a list" : "an object";
        }
        return value.toString();
    }

    private static ResolvableType inside(ResolvableType type, @Nullable String name) {
        RecordField field =
                type.toClass().isRecord() ? RecordField.allOf(type.toClass()).get(name) : null;
        if (field != null) {
            return ResolvableType.forType(field.component().getGenericType());
        }
        return type.getGeneric(Map.class.isAssignableFrom(type.toClass()) ? 1 : 0);
    }

    private static String expectation(Class<?> type) {
        if (type.isEnum()) {
            return "one of " + String.join(", ", spellings(type));
        }
        return switch (type.getSimpleName()) {
            case "String" -> "a string";
            case "int", "Integer", "long", "Long" -> "a whole number in range";
            case "BigDecimal", "double", "Double" -> "a number";
            case "boolean", "Boolean" -> "true or false";
            case "Instant" -> "an ISO 8601 timestamp such as 2026-03-16T14:35:00Z";
            case "UUID" -> "a UUID";
            case "List", "Set" -> "a list";
            default -> "a JSON object";
        };
    }
}
