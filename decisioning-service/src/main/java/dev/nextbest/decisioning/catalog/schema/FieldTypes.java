package dev.nextbest.decisioning.catalog.schema;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.MismatchFinder;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The types of the fields of a profile, for finding comparisons that a type rules out. */
public record FieldTypes(List<DataSchema> schemas) {
    /** A number may also be a flag, or a time since 1970. */
    private static final List<String> NUMBERS = List.of("1", "1700000000");

    public static FieldTypes in(Catalog catalog) {
        return new FieldTypes(
                catalog.readable().live(DataSchema.class).map(Entity::spec).toList());
    }

    /** Empty if the field can match in any of the schemas that have it. */
    public Optional<String> mismatch(Comparison comparison) {
        List<Optional<String>> bySchema = schemas.stream()
                .flatMap(schema -> schema.field(comparison.field().name()).stream())
                .flatMap(field -> mismatches(comparison, field.dataType()))
                .toList();
        return bySchema.stream().allMatch(Optional::isPresent)
                ? bySchema.stream().flatMap(Optional::stream).findFirst()
                : Optional.empty();
    }

    private static Stream<Optional<String>> mismatches(Comparison comparison, DataType type) {
        List<String> examples = switch (type) {
            case VARCHAR, TEXT -> List.of();
            case INTEGER, BIGINT, NUMERIC -> NUMBERS;
            case BOOLEAN -> List.of("true");
            case DATE, TIMESTAMP -> List.of("\"2026-01-31\"");
        };
        return examples.isEmpty()
                ? Stream.of(Optional.empty())
                : examples.stream()
                        .map(example ->
                                MismatchFinder.ofType(comparison, Value.of(Json.parse(example)), Text.lower(type)));
    }
}
