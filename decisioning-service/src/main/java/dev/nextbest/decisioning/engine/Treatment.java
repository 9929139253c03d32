package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.scoring.Assessor;
import dev.nextbest.decisioning.scoring.Exploration;

/** How one customer's offers are scored, and whether other offers than the best are tried. */
public record Treatment(Nodes.Score scoring, Assessor assessor, Exploration exploration) {
    /** Without a model: every propensity is 0.5, and the best offer always wins. */
    public static Treatment uninformed(Nodes.Score scoring) {
        return new Treatment(scoring, Assessor.NONE, Exploration.NONE);
    }

    /** Chance has no use where the propensity has no say. */
    boolean explores() {
        return !exploration.equals(Exploration.NONE) && scoring.exponents().propensityWeight() > 0;
    }
}
