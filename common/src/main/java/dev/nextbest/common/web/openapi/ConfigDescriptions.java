package dev.nextbest.common.web.openapi;

import dev.nextbest.common.json.ConfiguredType;
import dev.nextbest.common.json.RecordField;
import dev.nextbest.common.json.TypeMismatch;
import dev.nextbest.common.text.Text;
import java.lang.reflect.ParameterizedType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Says in one line what {@code config} takes for each value of a {@link ConfiguredType}. The assistant reads it too. */
final class ConfigDescriptions {
    /** A longer list of values would be repeated for every type that takes a condition. */
    private static final int MAX_CHOICES = 6;

    private ConfigDescriptions() {}

    static String of(Class<?> type) {
        Map<Class<?>, List<String>> typesByConfig = new LinkedHashMap<>();
        for (Object value : type.getEnumConstants()) {
            typesByConfig
                    .computeIfAbsent(((ConfiguredType) value).configClass(), unused -> new ArrayList<>())
                    .add(Text.lower((Enum<?>) value));
        }
        return typesByConfig.entrySet().stream()
                .map(config -> String.join(", ", config.getValue()) + " " + fields(config.getKey(), Set.of()))
                .collect(Collectors.joining(
                        "; ", "The fields of config for each type, with * for those that are required: ", "."));
    }

    private static String fields(Class<?> record, Set<Class<?>> enclosing) {
        Set<Class<?>> inside = new HashSet<>(enclosing);
        return inside.add(record)
                ? RecordField.allOf(record).values().stream()
                        .map(field -> describe(field, inside))
                        .collect(Collectors.joining(", ", "{", "}"))
                : "{...}";
    }

    private static String describe(RecordField field, Set<Class<?>> enclosing) {
        String name = field.name() + (field.required() ? "*" : "");
        Class<?> type = field.component().getType();
        if (type.isEnum() && type.getEnumConstants().length <= MAX_CHOICES) {
            return name + ": " + String.join("|", TypeMismatch.spellings(type));
        }
        if (type.isRecord()) {
            return name + ": " + fields(type, enclosing);
        }
        if (field.component().getGenericType() instanceof ParameterizedType list) {
            return name
                    + (list.getActualTypeArguments()[0] instanceof Class<?> item && item.isRecord()
                            ? ": [" + fields(item, enclosing) + "]"
                            : ": []");
        }
        return name;
    }
}
