package dev.nextbest.common.json;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.lang.annotation.Annotation;
import java.lang.reflect.RecordComponent;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** What a record's component means in JSON. */
public record RecordField(
        RecordComponent component,
        String name,
        List<String> aliases,
        boolean nullable,
        boolean unwrapped,
        @Nullable JsonNode defaultValue) {
    private static final ClassValue<Map<String, RecordField>> FIELDS = new ClassValue<>() {
        @Override
        protected Map<String, RecordField> computeValue(Class<?> type) {
            Map<String, RecordField> fields = new LinkedHashMap<>();
            for (RecordComponent component : type.getRecordComponents()) {
                RecordField field = describe(component);
                fields.put(field.name(), field);
            }
            return Collections.unmodifiableMap(fields);
        }
    };

    /** By JSON name, in the order of declaration. */
    public static Map<String, RecordField> allOf(Class<?> recordType) {
        return FIELDS.get(recordType);
    }

    /** Annotations land on the component or on its accessor, depending on their targets. */
    public <A extends Annotation> Optional<A> annotation(Class<A> type) {
        return Optional.ofNullable(component.getAnnotation(type))
                .or(() -> Optional.ofNullable(component.getAccessor().getAnnotation(type)));
    }

    public boolean required() {
        return !nullable && defaultValue == null;
    }

    public boolean readOnly() {
        return component.isAnnotationPresent(ReadOnly.class);
    }

    private static RecordField describe(RecordComponent component) {
        JsonProperty renamed = component.getAccessor().getAnnotation(JsonProperty.class);
        JsonAlias aliases = component.getAccessor().getAnnotation(JsonAlias.class);
        Default fallback = component.getAnnotation(Default.class);
        return new RecordField(
                component,
                renamed == null ? component.getName() : renamed.value(),
                aliases == null ? List.of() : List.of(aliases.value()),
                component.getAnnotatedType().isAnnotationPresent(Nullable.class),
                component.getAccessor().isAnnotationPresent(JsonUnwrapped.class),
                fallback == null ? null : literal(fallback.value()));
    }

    private static JsonNode literal(String text) {
        boolean json = text.matches("true|false|[\\[{\\d].*");
        return json ? Json.parse(text) : JsonNodeFactory.instance.stringNode(text);
    }
}
