package dev.nextbest.ai.analysis;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.ai.settings.SingletonSpec;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.OneLegalValue;
import jakarta.validation.Valid;
import jakarta.validation.constraints.DecimalMax;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** How the analyzers and the rule parser work for a tenant. */
@Spec.Named("analyzer_settings")
public record AnalyzerSettings(
        @Default("{}") @Valid SegmentationSettings segmentation,
        @Default("{}") @Valid PolicySettings policy,
        @Default("{}") @Valid ContentSettings content,
        @Default("{}") @Valid RuleBuilderSettings ruleBuilder)
        implements SingletonSpec {

    public enum ClusteringAlgorithm {
        KMEANS
    }

    /** @param includedFeatures null for all fields */
    public record SegmentationSettings(
            @Default("2") @Min(2) @Max(20) int minClusters,
            @Default("8") @Min(2) @Max(20) int maxClusters,
            @OneLegalValue("\"kmeans\"") @Default("kmeans") ClusteringAlgorithm algorithm,
            @Nullable @Size(min = 1, max = 100) List<@Size(max = 128) String> includedFeatures) {}

    /**
     * The caps are the most that a recommendation may allow.
     *
     * @param minSampleSize customers' weeks, on each side of a comparison
     */
    public record PolicySettings(
            @Default("3") @Min(1) @Max(1000) int dailyCap,
            @Default("10") @Min(1) @Max(1000) int weeklyCap,
            @Default("30") @Min(1) @Max(10_000) int monthlyCap,
            @Default("90") @Min(1) @Max(3650) int lookbackDays,
            @Default("100") @Min(1) int minSampleSize) {}

    public record ContentSettings(
            @Default("100") @Min(1) int minImpressions,
            @Default("{}") @Valid MetricWeights metricWeights,

            @Default("0.95") @DecimalMin("0.5") @DecimalMax("0.9999")
            double confidenceLevel) {}

    public record MetricWeights(
            @Default("0.33") @Min(0) @Max(1) double ctr,
            @Default("0.34") @Min(0) @Max(1) double cvr,
            @Default("0.33") @Min(0) @Max(1) double revenue) {}

    public enum RuleOperator {
        @JsonAlias("eq")
        EQUALS,
        @JsonAlias("not_equals")
        NEQ,
        GT,
        LT,
        GTE,
        LTE,
        CONTAINS,
        NOT_CONTAINS,
        IN,
        NOT_IN,
        STARTS_WITH,
        BETWEEN,
        EXISTS,
        NOT_EXISTS,
        ENDS_WITH,
        IS_EMPTY,
        NOT_EMPTY,
        HAS_ANY,
        HAS_ALL,
        HAS_NONE,
        ANNIVERSARY,
        ANY
    }

    /** @param fieldTypeConstraints by a field's data type, the only operators that it may have */
    public record RuleBuilderSettings(
            @Default("5") @Min(1) @Max(50) int maxConditions,

            @Default("[\"equals\", \"gt\", \"lt\", \"gte\", \"lte\", \"contains\", \"in\"]") @Size(min = 1, max = 30)
            List<RuleOperator> allowedOperators,

            @Nullable Map<String, List<RuleOperator>> fieldTypeConstraints) {}

    private static final Set<String> DATA_TYPES =
            Set.of("varchar", "text", "integer", "bigint", "numeric", "boolean", "date", "timestamp");

    public static AnalyzerSettings in(Catalog catalog) {
        return SingletonSpec.in(catalog, AnalyzerSettings.class)
                .orElseGet(() -> Binder.bindStored(Json.object(), AnalyzerSettings.class));
    }

    /** Changes the given fields of one section, or throws a 400. */
    AnalyzerSettings with(String section, JsonNode changes) {
        AnalyzerSettings changed =
                Binder.bindInput(merged(Json.tree(this), Json.object().set(section, changes)), AnalyzerSettings.class);
        changed.check();
        return changed;
    }

    private void check() {
        if (segmentation.minClusters() > segmentation.maxClusters()) {
            throw ApiException.badRequest("segmentation.minClusters cannot be more than maxClusters.");
        }
        MetricWeights weights = content.metricWeights();
        if (weights.ctr() + weights.cvr() + weights.revenue() == 0) {
            throw ApiException.badRequest("content.metricWeights cannot all be 0.");
        }
        Map<String, List<RuleOperator>> byType = requireNonNullElse(ruleBuilder.fieldTypeConstraints(), Map.of());
        if (!DATA_TYPES.containsAll(byType.keySet()) || byType.values().stream().anyMatch(Objects::isNull)) {
            throw ApiException.badRequest(
                    "ruleBuilder.fieldTypeConstraints maps data types to lists of operators, as in {\"varchar\": [\"equals\"]}.");
        }
    }

    private static JsonNode merged(JsonNode stored, JsonNode changes) {
        if (!stored.isObject() || !changes.isObject()) {
            return changes;
        }
        changes.forEachEntry((name, value) -> stored.asObject()
                .set(name, name.equals("fieldTypeConstraints") ? value : merged(stored.path(name), value)));
        return stored;
    }
}
