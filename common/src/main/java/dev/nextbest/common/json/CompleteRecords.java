package dev.nextbest.common.json;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.AnnotatedParameter;
import tools.jackson.databind.introspect.JacksonAnnotationIntrospector;
import tools.jackson.databind.json.JsonMapper;

/**
 * Makes Jackson refuse a record that lacks a component which is not nullable. What the services wrote themselves is
 * nearly always complete, and can then be read in one pass; the {@link Binder} takes over when it is not.
 */
final class CompleteRecords extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    static final JsonMapper MAPPER =
            Json.MAPPER.rebuild().annotationIntrospector(new CompleteRecords()).build();

    @Override
    public @Nullable Boolean hasRequiredMarker(MapperConfig<?> config, AnnotatedMember member) {
        return isNeeded(member) ? Boolean.TRUE : super.hasRequiredMarker(config, member);
    }

    @Override
    public JsonSetter.Value findSetterInfo(MapperConfig<?> config, Annotated member) {
        return isNeeded(member) ? JsonSetter.Value.forValueNulls(Nulls.FAIL) : super.findSetterInfo(config, member);
    }

    private static boolean isNeeded(Annotated member) {
        if (!(member instanceof AnnotatedParameter parameter)
                || !parameter.getDeclaringClass().isRecord()) {
            return false;
        }
        List<RecordField> fields =
                List.copyOf(RecordField.allOf(parameter.getDeclaringClass()).values());
        if (parameter.getOwner().getParameterCount() != fields.size()) {
            return false;
        }
        RecordField field = fields.get(parameter.getIndex());
        return !field.unwrapped() && (!field.nullable() || field.defaultValue() != null);
    }
}
