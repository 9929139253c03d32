package dev.nextbest.decisioning.catalog.constraint.qualification;

import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.json.ConfiguredType;
import dev.nextbest.decisioning.catalog.constraint.Check;
import dev.nextbest.decisioning.catalog.constraint.CheckFactory;
import dev.nextbest.decisioning.catalog.constraint.MetricCondition;
import tools.jackson.databind.node.ObjectNode;

/**
 * The types of qualification rule. To add one, write its {@link Check} and list it here. The API, the assistant's tools and
 * the engine follow from that, and the compiler points to the tests and the console's form.
 */
public enum RuleType implements ConfiguredType {
    ATTRIBUTE_CONDITION(CheckFactory.of(
            Condition.class,
            condition -> new QualificationChecks.ConditionCheck(condition.compile(CheckFactory.PATH)))),
    SEGMENT_REQUIRED(CheckFactory.of(QualificationChecks.SegmentRequired.class)),
    METRIC_CONDITION(CheckFactory.of(
            MetricCondition.class, condition -> new QualificationChecks.ConditionCheck(condition.compile()))),
    RECENCY_CHECK(CheckFactory.of(QualificationChecks.RecencyConfig.class, QualificationChecks.RecencyConfig::compile)),
    PROPENSITY_THRESHOLD(CheckFactory.of(QualificationChecks.PropensityThreshold.class)),
    OFFER_ATTRIBUTE(CheckFactory.of(
            Condition.class,
            condition -> new QualificationChecks.ConditionCheck(
                    condition.compile(CheckFactory.PATH, FieldPath.Source.OFFER))));

    @SuppressWarnings("ImmutableEnumChecker") // Its function keeps no state.
    private final CheckFactory<?> factory;

    RuleType(CheckFactory<?> factory) {
        this.factory = factory;
    }

    @Override
    public Class<? extends Record> configClass() {
        return factory.configClass();
    }

    Check bind(ObjectNode config) {
        return factory.create(config);
    }
}
