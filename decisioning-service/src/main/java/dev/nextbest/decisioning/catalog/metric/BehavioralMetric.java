package dev.nextbest.decisioning.catalog.metric;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.core.condition.Condition;
import dev.nextbest.decisioning.core.condition.Criterion;
import dev.nextbest.decisioning.core.condition.FieldPath;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A figure over one customer's outcomes.
 *
 * @param sourceField which outcomes: impressions, positive, negative, neutral, converts, totalValue, revenue, or an outcome's key
 * @param denominatorField the same, below the line of a ratio; by default impressions
 * @param windowDays rolling; null for all time
 * @param groupByDimensions counts only the outcomes that share these with the offer being judged
 * @param filterConditions on outcomeType, offerId, categoryId, subCategoryId, creativeId and channelId
 * @param computeMode the most staleness allowed, as is {@code batchIntervalMin}; every metric is computed when it is read
 */
@Spec.Named("behavioral_metric")
public record BehavioralMetric(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @JsonAlias("aggregation") AggregateFunction aggregateFunction,
        @NotBlank @Size(max = 255) String sourceField,
        @Nullable @Size(min = 1, max = 255) String denominatorField,
        @Nullable @Min(1) @Max(365) Integer windowDays,
        @Default("[]") @Size(max = 2) List<MetricDimension> groupByDimensions,
        @Default("[]") List<Condition> filterConditions,

        @NoEffect("Every metric is computed when it is read.") @Default("realtime")
        ComputeMode computeMode,

        @NoEffect("Every metric is computed when it is read.") @Default("60") @Min(1)
        int batchIntervalMin)
        implements Spec {
    private static final int MAX_METRICS = 20;
    private static final Set<String> FILTER_FIELDS =
            Set.of("outcometype", "offerid", "categoryid", "subcategoryid", "creativeid", "channelid");

    /** What is made of the outcomes. */
    public enum AggregateFunction {
        COUNT,
        SUM,
        AVG,
        MIN,
        MAX,
        RATIO
    }

    /** What a metric can be kept separately for. */
    public enum MetricDimension {
        @JsonProperty("offerId")
        OFFER_ID(ScopeType.OFFER),
        @JsonProperty("categoryId")
        CATEGORY_ID(ScopeType.CATEGORY),
        @JsonProperty("creativeId")
        CREATIVE_ID(ScopeType.CREATIVE),
        @JsonProperty("channelId")
        CHANNEL_ID(ScopeType.CHANNEL);

        final ScopeType scopeType;

        MetricDimension(ScopeType scopeType) {
            this.scopeType = scopeType;
        }
    }

    /** Both are met by computing at once. */
    public enum ComputeMode {
        REALTIME,
        BATCH
    }

    Criterion filter() {
        return Condition.allOf(filterConditions).compile("filterConditions", FieldPath.Source.CONTEXT);
    }

    /** Its filters read ids. A name in the place of one would never match. */
    List<String> warnings(Catalog catalog) {
        return filter().comparisons()
                .filter(comparison -> comparison.field().name().endsWith("id"))
                .flatMap(comparison -> comparison
                        .wholeValues()
                        .filter(id -> catalog.readable().find(id).isEmpty())
                        .map(id -> "%s never matches %s, because nothing has that id."
                                .formatted(Text.quote(comparison.field().written()), Text.quote(id))))
                .toList();
    }

    /** Conditions find a metric by its folded name, so names that fold alike are the same name. */
    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.of(new UniqueKey("name", Text.fold(name), ""));
    }

    @Override
    public void checkReadable() {
        filter();
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        if (edit.catalog()
                        .live(BehavioralMetric.class)
                        .filter(other -> !other.spec().equals(before))
                        .count()
                >= MAX_METRICS) {
            throw ApiException.badRequest("A tenant may have 20 behavioural metrics. Delete one first.");
        }
        checkFunction();
        if (!filter().fields()
                .allMatch(
                        field -> field.source() == FieldPath.Source.CONTEXT && FILTER_FIELDS.contains(field.name()))) {
            throw ApiException.badRequest(
                    "filterConditions can read only outcomeType, offerId, categoryId, subCategoryId, creativeId and channelId.");
        }
        if (before instanceof BehavioralMetric old && !old.uniqueKey().equals(uniqueKey())) {
            refuseIfRead(Set.of(Text.fold(old.name)), edit.catalog(), "renamed");
        }
    }

    @Override
    public void checkDelete(String id, Catalog catalog) {
        refuseIfRead(new HashSet<>(List.of(Text.fold(id), Text.fold(name))), catalog, "deleted");
    }

    private void checkFunction() {
        if (denominatorField != null && aggregateFunction != AggregateFunction.RATIO) {
            throw ApiException.badRequest("denominatorField needs the aggregateFunction ratio.");
        }
        if (new MetricSource(sourceField).isCounter()
                && Set.of(AggregateFunction.AVG, AggregateFunction.MIN, AggregateFunction.MAX)
                        .contains(aggregateFunction)) {
            throw ApiException.badRequest(
                    "avg, min and max are of conversion values: sourceField must be totalValue or an outcome's key.");
        }
    }

    private void refuseIfRead(Set<String> names, Catalog catalog, String action) {
        if (MetricSet.fieldsReadIn(catalog)
                .anyMatch(field -> MetricSet.mayBeMetric(field) && names.contains(field.name()))) {
            throw ApiException.conflict(
                    "The metric %s cannot be %s while a rule, policy, offer, creative, placement or flow reads it."
                            .formatted(Text.quote(name), action));
        }
    }
}
