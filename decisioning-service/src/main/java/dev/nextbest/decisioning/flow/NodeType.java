package dev.nextbest.decisioning.flow;

import dev.nextbest.decisioning.condition.Condition;

/** The nodes of a flow, each with the config that it takes. */
public enum NodeType {
    INVENTORY(0, Nodes.Inventory.class),
    MATCH_CREATIVES(1, Nodes.MatchCreatives.class),
    ENRICH(1, Nodes.Enrich.class),
    QUALIFY(1, Nodes.Qualify.class),
    CONTACT_POLICY(1, Nodes.ApplyPolicies.class),
    FILTER(1, Condition.class),
    SCORE(2, Nodes.Score.class),
    RANK(3, Nodes.Rank.class),
    GROUP(3, Nodes.Group.class),
    COMPUTE(4, Nodes.Compute.class),
    RESPONSE(5, Nodes.Response.class);

    /** Nodes stand in the order of their phases. Within one, their order does not change the result. */
    final int phase;

    final Class<?> configType;

    NodeType(int phase, Class<?> configType) {
        this.phase = phase;
        this.configType = configType;
    }

    boolean repeatable() {
        return this == FILTER || this == COMPUTE;
    }
}
