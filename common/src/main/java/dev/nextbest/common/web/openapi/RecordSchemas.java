package dev.nextbest.common.web.openapi;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.type.TypeFactory;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.RecordField;
import dev.nextbest.common.json.SchemaName;
import dev.nextbest.common.web.Draft;
import dev.nextbest.common.web.Patch;
import io.swagger.v3.core.converter.AnnotatedType;
import io.swagger.v3.core.converter.ModelConverter;
import io.swagger.v3.core.converter.ModelConverterContext;
import io.swagger.v3.oas.annotations.Hidden;
import io.swagger.v3.oas.models.media.JsonSchema;
import io.swagger.v3.oas.models.media.Schema;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Describes records as {@link Binder} reads them and Jackson writes them. Swagger's own resolver knows neither
 * JSpecify's {@code Nullable} nor {@link Default}, and would describe a JSON tree by its getters.
 */
public final class RecordSchemas implements ModelConverter {
    private static final TypeFactory TYPES = TypeFactory.defaultInstance();

    /** Decides which fields a schema has, and which of them are required. */
    private enum Use {
        PLAIN,
        ENTITY,
        CREATE,
        UPDATE
    }

    /** The schemas of a record and of the records in it, by their names. */
    public static JsonNode of(Class<?> record) {
        Map<String, Schema<?>> schemas = new HashMap<>();
        define(record, schemas::put);
        return Json.parse(io.swagger.v3.core.util.Json31.pretty(schemas));
    }

    static void define(Class<?> record, BiConsumer<String, Schema<?>> definitions) {
        new Describer(definitions).schema(TYPES.constructType(record));
    }

    @Override
    @SuppressWarnings("rawtypes") // The interface's signature.
    public @Nullable Schema resolve(
            AnnotatedType annotated, ModelConverterContext context, Iterator<ModelConverter> chain) {
        JavaType type = TYPES.constructType(annotated.getType());
        if (type.isRecordType() || type.isTypeOrSubTypeOf(JsonNode.class)) {
            return new Describer(context::defineModel).schema(type);
        }
        return chain.hasNext() ? chain.next().resolve(annotated, context, chain) : null;
    }

    private static final class Describer {
        private final BiConsumer<String, Schema<?>> definitions;
        private final Set<String> defined = new HashSet<>();

        Describer(BiConsumer<String, Schema<?>> definitions) {
            this.definitions = definitions;
        }

        Schema<Object> schema(JavaType type) {
            if (type.isRecordType()) {
                return reference(type);
            }
            if (type.isCollectionLikeType()) {
                return items(FieldSchemas.typed("array"), type);
            }
            if (type.isMapLikeType()) {
                Schema<Object> map = FieldSchemas.typed("object");
                map.setAdditionalProperties(schema(type.getContentType()));
                return map;
            }
            return FieldSchemas.scalar(type.getRawClass());
        }

        private Schema<Object> items(Schema<Object> array, JavaType type) {
            array.setItems(schema(type.getContentType()));
            return array;
        }

        private Schema<Object> reference(JavaType type) {
            String name = name(type);
            if (defined.add(name)) {
                definitions.accept(name, object(type));
            }
            Schema<Object> reference = new JsonSchema();
            reference.set$ref(name);
            return reference;
        }

        private Schema<Object> object(JavaType type) {
            Schema<Object> object = FieldSchemas.typed("object");
            if (type.hasRawClass(Draft.class)) {
                addFields(object, type.containedType(0), Use.CREATE);
            } else if (type.hasRawClass(Patch.class)) {
                object.addProperty("id", FieldSchemas.typed("string"));
                object.addProperty("version", FieldSchemas.typed("integer"));
                addFields(object, type.containedType(0), Use.UPDATE);
            } else {
                addFields(object, type, Use.PLAIN);
            }
            return object;
        }

        private void addFields(Schema<Object> object, JavaType owner, Use use) {
            for (RecordField field : RecordField.allOf(owner.getRawClass()).values()) {
                JavaType type = TYPES.resolveMemberType(field.component().getGenericType(), owner.getBindings());
                if (field.unwrapped()) {
                    addFields(object, type, Use.ENTITY);
                } else if (isShown(field, use)) {
                    object.addProperty(
                            field.name(), FieldSchemas.marked(FieldSchemas.constrained(schema(type), field), field));
                    if (isRequired(field, use)) {
                        object.addRequiredItem(field.name());
                    }
                }
            }
        }

        private static boolean isShown(RecordField field, Use use) {
            return field.annotation(Hidden.class).isEmpty()
                    && (!field.readOnly() || use == Use.PLAIN || use == Use.ENTITY);
        }

        private static boolean isRequired(RecordField field, Use use) {
            return switch (use) {
                case PLAIN, CREATE -> field.required();
                case ENTITY -> true;
                case UPDATE -> false;
            };
        }

        /** {@code Page<OfferView>} is OfferViewPage. */
        private static String name(JavaType type) {
            String argument = type.containedTypeCount() == 0 ? "" : name(type.containedType(0));
            SchemaName fixed = type.getRawClass().getAnnotation(SchemaName.class);
            return argument + (fixed == null ? type.getRawClass().getSimpleName() : fixed.value());
        }
    }
}
