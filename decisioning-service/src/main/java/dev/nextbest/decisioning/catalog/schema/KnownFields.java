package dev.nextbest.decisioning.catalog.schema;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The customer fields that a tenant's schemas have. Another may still come with a request, so it is only a warning. */
public record KnownFields(List<String> names, Predicate<FieldPath> isMetric) {
    public static KnownFields in(Catalog catalog) {
        Stream<String> declared = catalog.live(DataSchema.class)
                .flatMap(schema -> schema.spec().fields().stream())
                .map(SchemaField::name);
        return new KnownFields(
                Stream.concat(Stream.of(DataSchema.CUSTOMER_ID), declared)
                        .distinct()
                        .toList(),
                MetricSet.definedIn(catalog));
    }

    public List<String> warnings(Stream<FieldPath> used) {
        return used.filter(field -> field.source() == FieldPath.Source.CUSTOMER
                        || (field.source() == FieldPath.Source.BARE && !isMetric.test(field)))
                .filter(field ->
                        names.stream().noneMatch(name -> Text.fold(name).equals(field.name())))
                .map(this::warning)
                .distinct()
                .toList();
    }

    private String warning(FieldPath field) {
        String suggestion = Text.nearest(field.name(), names)
                .map(name -> " Did you mean " + Text.quote(name) + "?")
                .orElse("");
        return "No schema has the field %s, so it is missing unless a request sends it in attributes.%s"
                .formatted(Text.quote(field.written()), suggestion);
    }
}
