package dev.nextbest.decisioning.catalog.constraint;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Operator;
import dev.nextbest.common.error.ApiException;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The config of a {@code metric_condition}, as a rule and as a policy. */
public record MetricCondition(
        @JsonAlias({"metricId", "metricName", "field"}) String metric,
        Operator operator,
        @JsonAlias("threshold") @Nullable JsonNode value,
        Condition.@Nullable OnMissing onMissing) {

    public Comparison compile() {
        if (Condition.comparing(metric, operator, value, onMissing).compile("config", FieldPath.Source.METRIC)
                instanceof Comparison comparison) {
            return comparison;
        }
        throw ApiException.badRequest("config.operator cannot be any, because a metric is a number.");
    }
}
