package dev.nextbest.decisioning.rule;

import dev.nextbest.common.json.Binder;
import dev.nextbest.decisioning.check.Check;
import dev.nextbest.decisioning.check.MetricCondition;
import dev.nextbest.decisioning.condition.Condition;
import dev.nextbest.decisioning.condition.FieldPath;
import tools.jackson.databind.node.ObjectNode;

/** The types of qualification rule, each with the config that it takes. */
public enum RuleType {
    ATTRIBUTE_CONDITION,
    SEGMENT_REQUIRED,
    METRIC_CONDITION,
    RECENCY_CHECK,
    PROPENSITY_THRESHOLD,
    OFFER_ATTRIBUTE;

    private static final String PATH = "config";

    Check bind(ObjectNode config) {
        return switch (this) {
            case ATTRIBUTE_CONDITION ->
                new RuleChecks.Holds(
                        Binder.bindInput(config, Condition.class, PATH).compile(PATH));
            case OFFER_ATTRIBUTE ->
                new RuleChecks.Holds(
                        Binder.bindInput(config, Condition.class, PATH).compile(PATH, FieldPath.Source.OFFER));
            case METRIC_CONDITION ->
                new RuleChecks.Holds(
                        Binder.bindInput(config, MetricCondition.class, PATH).compile());
            case SEGMENT_REQUIRED -> Binder.bindInput(config, RuleChecks.InSegments.class, PATH);
            case RECENCY_CHECK ->
                Binder.bindInput(config, RuleChecks.Recency.class, PATH).compile();
            case PROPENSITY_THRESHOLD -> Binder.bindInput(config, RuleChecks.Likely.class, PATH);
        };
    }
}
