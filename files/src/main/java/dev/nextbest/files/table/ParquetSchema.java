package dev.nextbest.files.table;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/** The fields of a Parquet file, and the columns that store them. */
final class ParquetSchema {
    private final List<ColumnDescriptor> columns = new ArrayList<>();
    private final List<ParquetField> fields = new ArrayList<>();

    /** @param column the name of the table's column that a field is part of */
    private record Levels(String column, int repetition, int definition) {
        Levels inside(Type type) {
            return new Levels(
                    column,
                    repetition + (type.isRepetition(Type.Repetition.REPEATED) ? 1 : 0),
                    definition + (type.isRepetition(Type.Repetition.REQUIRED) ? 0 : 1));
        }
    }

    ParquetSchema(MessageType schema) {
        ParquetFile.require(schema.getFieldCount() > 0);
        for (Type type : schema.getFields()) {
            fields.add(field(type, new Levels(type.getName(), 0, 0), false));
        }
    }

    List<ColumnDescriptor> columns() {
        return columns;
    }

    List<ParquetField> fields() {
        return fields;
    }

    /** @param wrapper whether it is the group that only repeats a list's element */
    private ParquetField field(Type type, Levels outer, boolean wrapper) {
        Levels levels = outer.inside(type);
        int first = columns.size();
        ParquetField content = wrapper ? field(type.asGroupType().getType(0), levels, false) : content(type, levels);
        ParquetField.Span span = new ParquetField.Span(first, columns.size(), levels.definition());
        ParquetFile.require(span.end() > first);
        return switch (type.getRepetition()) {
            case REQUIRED -> content;
            case OPTIONAL -> new ParquetField.OrNull(span, content);
            case REPEATED -> new ParquetField.Repeated(span, levels.repetition(), content);
        };
    }

    private ParquetField content(Type type, Levels levels) {
        if (!type.isPrimitive()) {
            return group(type.asGroupType(), levels);
        }
        columns.add(new ColumnDescriptor(
                new String[] {type.getName()}, type.asPrimitiveType(), levels.repetition(), levels.definition()));
        return new ParquetField.Leaf(columns.size() - 1, levels.column(), ParquetTypes.reader(type.asPrimitiveType()));
    }

    private ParquetField group(GroupType group, Levels levels) {
        LogicalTypeAnnotation logical = group.getLogicalTypeAnnotation();
        if (logical instanceof LogicalTypeAnnotation.VariantLogicalTypeAnnotation) {
            throw ApiException.badRequest("The column %s is of the type VARIANT, which cannot be read. Cast it to JSON."
                    .formatted(Text.quote(levels.column())));
        }
        Type only = group.getType(0);
        if (logical == null || group.getFieldCount() > 1 || !only.isRepetition(Type.Repetition.REPEATED)) {
            return new ParquetField.Struct(group.getFields().stream()
                    .map(child -> Map.entry(child.getName(), field(child, levels, false)))
                    .toList());
        }
        boolean list = logical instanceof LogicalTypeAnnotation.ListLogicalTypeAnnotation;
        ParquetField entries = field(only, levels, wrapsElement(only, group));
        return list || only.asGroupType().getFieldCount() != 2
                ? entries
                : new ParquetField.Keyed(
                        entries,
                        only.asGroupType().getFieldName(0),
                        only.asGroupType().getFieldName(1));
    }

    /** Older writers repeat the element itself. The format's rules for backward compatibility tell it by these names. */
    private static boolean wrapsElement(Type repeated, GroupType list) {
        return !repeated.isPrimitive()
                && repeated.asGroupType().getFieldCount() == 1
                && !repeated.getName().equals("array")
                && !repeated.getName().equals(list.getName() + "_tuple");
    }
}
