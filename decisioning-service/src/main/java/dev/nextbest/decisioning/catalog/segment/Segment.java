package dev.nextbest.decisioning.catalog.segment;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.json.ReadOnly;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The customers of a schema who pass all filters. Membership is decided on each request; only the count can be stale.
 * A paused or archived segment has no members.
 */
@Spec.Named("segment")
public record Segment(
        @NotBlank @Size(min = 1, max = 255) String name,
        String baseSchemaId,
        @Default("") @Size(max = 10_000) String description,
        @Default("draft") Status status,

        @NoEffect("A segment always holds customers.") @Default("customer")
        DataSchema.EntityType entityType,

        @Default("[]") List<Condition> filters,
        @ReadOnly @Default("0") long customerCount,
        @ReadOnly @Nullable Instant lastRefreshedAt)
        implements Spec, HasComparisons, ReadsFields {

    /** Throws a 400 for filters that read anything but the customer and their metrics, since they could not be counted. */
    public Criterion criterion() {
        return criterion(
                filters,
                Set.of(FieldPath.Source.CUSTOMER, FieldPath.Source.METRIC),
                "a segment reads only customer fields and metrics");
    }

    /** For filters on single rows, which have no metrics. */
    public static Criterion criterion(List<Condition> filters) {
        return criterion(filters, Set.of(FieldPath.Source.CUSTOMER), "a filter reads only customer fields");
    }

    private static Criterion criterion(List<Condition> filters, Set<FieldPath.Source> readable, String limit) {
        Criterion criterion = Condition.allOf(filters).compile("filters", FieldPath.Source.CUSTOMER);
        criterion
                .fields()
                .filter(field -> !readable.contains(field.source()))
                .findFirst()
                .ifPresent(field -> {
                    throw ApiException.badRequest("filters: %s, not %s.".formatted(limit, Text.quote(field.written())));
                });
        return criterion;
    }

    public Segment counted(long count, Instant at) {
        return new Segment(name, baseSchemaId, description, status, entityType, filters, count, at);
    }

    @Override
    public List<Parent> parents() {
        return List.of(new Parent("baseSchemaId", DataSchema.class, baseSchemaId));
    }

    @Override
    public void checkReadable() {
        criterion();
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        MetricSet.requireKnown(fieldsRead(), edit.catalog());
        if (before instanceof Segment old && !old.name.equals(name)) {
            refuseIfNamed(List.of(old.name), edit.catalog(), "renamed");
        }
    }

    @Override
    public void checkDelete(String id, Catalog catalog) {
        refuseIfNamed(List.of(id, name), catalog, "deleted");
    }

    /** Otherwise an exclusion would stop excluding without anyone noticing. */
    private void refuseIfNamed(List<String> names, Catalog catalog, String action) {
        catalog.firstReferrer(Segment.class, names).ifPresent(user -> {
            throw ApiException.conflict("The segment %s cannot be %s while the %s %s names it."
                    .formatted(Text.quote(name), action, Spec.label(user.getClass()), Text.quote(user.name())));
        });
    }

    @Override
    public Stream<Comparison> comparisons() {
        return criterion().comparisons();
    }

    @Override
    public Stream<FieldPath> fieldsRead() {
        return criterion().fields();
    }
}
