package dev.nextbest.decisioning.catalog.flow;

import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.json.ConfiguredType;

/** The types of flow node. To add one, write the record of its config, list it here, and read it in {@link FlowPlan}. */
public enum NodeType implements ConfiguredType {
    INVENTORY(0, Occurs.ONCE, NodeConfigs.Inventory.class),
    MATCH_CREATIVES(1, Occurs.ONCE, NodeConfigs.MatchCreatives.class),
    ENRICH(1, Occurs.ONCE, NodeConfigs.Enrich.class),
    QUALIFY(1, Occurs.ONCE, NodeConfigs.Qualify.class),
    CONTACT_POLICY(1, Occurs.ONCE, NodeConfigs.ApplyPolicies.class),
    FILTER(1, Occurs.REPEATEDLY, Condition.class),
    SCORE(2, Occurs.ONCE, NodeConfigs.Score.class),
    RANK(3, Occurs.ONCE, NodeConfigs.Rank.class),
    GROUP(3, Occurs.ONCE, NodeConfigs.Group.class),
    COMPUTE(4, Occurs.REPEATEDLY, NodeConfigs.Compute.class),
    RESPONSE(5, Occurs.ONCE, NodeConfigs.Response.class);

    private enum Occurs {
        ONCE,
        REPEATEDLY
    }

    /** Nodes stand in the order of their phases. Within one, their order does not change the result. */
    final int phase;

    private final Occurs occurs;
    private final Class<? extends Record> configClass;

    NodeType(int phase, Occurs occurs, Class<? extends Record> configClass) {
        this.phase = phase;
        this.occurs = occurs;
        this.configClass = configClass;
    }

    @Override
    public Class<? extends Record> configClass() {
        return configClass;
    }

    boolean repeatable() {
        return occurs == Occurs.REPEATEDLY;
    }
}
