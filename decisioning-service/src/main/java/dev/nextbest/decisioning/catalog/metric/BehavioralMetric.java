package dev.nextbest.decisioning.catalog.metric;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.EventProperties;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.json.ReadOnly;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A figure over one customer's outcomes, or over their events of one type.
 *
 * @param sourceField which outcomes: impressions, positive, negative, neutral, converts, totalValue, revenue, or an outcome's key. With an
 *     {@code eventType}, a property of the event
 * @param denominatorField the same, below the line of a ratio; by default impressions
 * @param windowDays rolling; null for all time
 * @param groupByDimensions counts only the outcomes that share these with the offer being judged
 * @param filterConditions on outcomeType, offerId, categoryId, subCategoryId, creativeId and channelId, or on the
 *     event's properties
 * @param eventType null for a metric over outcomes
 * @param definedInRevision the catalog's revision in which a metric over events got its present definition
 * @param computeMode the most staleness allowed, as is {@code batchIntervalMin}; every metric is computed when it is read
 */
@Spec.Named("behavioral_metric")
public record BehavioralMetric(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @JsonAlias("aggregation") AggregateFunction aggregateFunction,
        @Default("") @Size(max = 255) String sourceField,
        @Nullable @Size(min = 1, max = 255) String denominatorField,
        @Nullable @Min(1) @Max(365) Integer windowDays,
        @Default("[]") @Size(max = 2) List<MetricDimension> groupByDimensions,
        @Default("[]") List<Condition> filterConditions,

        @Nullable @Size(min = 1, max = CustomerEvent.MAX_TYPE_LENGTH)
        String eventType,

        @Default("false") boolean acceptBrowserEvents,
        @ReadOnly @Default("0") long definedInRevision,

        @NoEffect("Every metric is computed when it is read.") @Default("realtime")
        ComputeMode computeMode,

        @NoEffect("Every metric is computed when it is read.") @Default("60") @Min(1)
        int batchIntervalMin)
        implements Spec {
    private static final int MAX_METRICS = 20;
    private static final Set<String> FILTER_FIELDS =
            Set.of("outcometype", "offerid", "categoryid", "subcategoryid", "creativeid", "channelid");

    public BehavioralMetric {
        eventType = eventType == null ? null : Text.plain(eventType);
    }

    /** What is made of the outcomes or events. */
    public enum AggregateFunction {
        COUNT,
        SUM,
        AVG,
        MIN,
        MAX,
        RATIO,
        DAYS_SINCE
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
        Condition all = Condition.allOf(filterConditions);
        return overEvents()
                ? EventProperties.criterion(all, "filterConditions")
                : all.compile("filterConditions", FieldPath.Source.CONTEXT);
    }

    public boolean overEvents() {
        return eventType != null;
    }

    /** The property that a metric over events takes its values from; empty if it needs none. */
    Optional<FieldPath> valueProperty() {
        return aggregateFunction == AggregateFunction.COUNT || aggregateFunction == AggregateFunction.DAYS_SINCE
                ? Optional.empty()
                : Optional.of(EventProperties.property(sourceField, "sourceField"));
    }

    /** A restored metric has missed the events in between, and so begins anew like a changed one. */
    @Override
    public Spec storedAt(long revision, @Nullable Spec before) {
        boolean same =
                before instanceof BehavioralMetric old && old.definition().equals(definition());
        return !overEvents() || same
                ? this
                : new BehavioralMetric(
                        name,
                        description,
                        aggregateFunction,
                        sourceField,
                        denominatorField,
                        windowDays,
                        groupByDimensions,
                        filterConditions,
                        eventType,
                        acceptBrowserEvents,
                        revision,
                        computeMode,
                        batchIntervalMin);
    }

    private String definition() {
        return Json.write(Arrays.asList(
                aggregateFunction, sourceField, windowDays, filterConditions, eventType, acceptBrowserEvents));
    }

    /** Its filters read ids. A name in the place of one would never match. */
    public List<String> warnings(Catalog catalog) {
        if (overEvents()) {
            return eventWarnings(TenantSettings.in(catalog).eventsKeptDays());
        }
        return filter().comparisons()
                .filter(comparison -> comparison.field().name().endsWith("id"))
                .flatMap(comparison -> comparison
                        .wholeValues()
                        .filter(id -> catalog.readable().find(id).isEmpty())
                        .map(id -> "%s never matches %s, because nothing has that id."
                                .formatted(Text.quote(comparison.field().written()), Text.quote(id))))
                .toList();
    }

    private List<String> eventWarnings(@Nullable Integer keptDays) {
        List<String> warnings = new ArrayList<>();
        if (!sourceField.isBlank() && valueProperty().isEmpty()) {
            warnings.add("sourceField has no effect on %s, which takes every event that passes the filters."
                    .formatted(Text.lower(aggregateFunction)));
        }
        if (keptDays != null && (windowDays == null || windowDays > keptDays)) {
            warnings.add(
                    "Events are kept for %d days, so the metric begins with no more than those.".formatted(keptDays));
        }
        return warnings;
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
        if (overEvents()) {
            checkOverEvents();
        } else {
            checkOverOutcomes();
        }
        if (before instanceof BehavioralMetric old && !old.uniqueKey().equals(uniqueKey())) {
            refuseIfRead(Set.of(Text.fold(old.name)), edit.catalog(), "renamed");
        }
    }

    @Override
    public void checkDelete(String id, Catalog catalog) {
        refuseIfRead(new HashSet<>(List.of(Text.fold(id), Text.fold(name))), catalog, "deleted");
    }

    private void checkOverEvents() {
        if (requireNonNull(eventType).isEmpty()) {
            throw ApiException.badRequest("eventType must not be blank.");
        }
        if (aggregateFunction == AggregateFunction.RATIO || denominatorField != null || !groupByDimensions.isEmpty()) {
            throw ApiException.badRequest(
                    "ratio, denominatorField and groupByDimensions are for metrics over outcomes, and do not go with eventType.");
        }
        if (sourceField.isBlank()
                && aggregateFunction != AggregateFunction.COUNT
                && aggregateFunction != AggregateFunction.DAYS_SINCE) {
            throw ApiException.badRequest("sourceField is required: the property to take the %s of."
                    .formatted(Text.lower(aggregateFunction)));
        }
        valueProperty();
        filter();
    }

    private void checkOverOutcomes() {
        if (aggregateFunction == AggregateFunction.DAYS_SINCE || acceptBrowserEvents) {
            throw ApiException.badRequest("days_since and acceptBrowserEvents need an eventType.");
        }
        if (sourceField.isBlank()) {
            throw ApiException.badRequest("sourceField is required.");
        }
        checkFunction();
        if (!filter().fields()
                .allMatch(
                        field -> field.source() == FieldPath.Source.CONTEXT && FILTER_FIELDS.contains(field.name()))) {
            throw ApiException.badRequest(
                    "filterConditions can read only outcomeType, offerId, categoryId, subCategoryId, creativeId and channelId. A metric with an eventType reads the event's properties.");
        }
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
                    "The metric %s cannot be %s while a rule, policy, segment, offer, creative, placement or flow reads it."
                            .formatted(Text.quote(name), action));
        }
    }
}
