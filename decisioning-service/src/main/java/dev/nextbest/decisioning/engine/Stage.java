package dev.nextbest.decisioning.engine;

/** The steps of a decision, in order. An explanation names the one at which an offer's fate was settled. */
public enum Stage {
    STATUS,
    SCHEDULE,
    EXCLUDED,
    CREATIVE,
    ELIGIBILITY,
    PLACEMENT,
    RANK
}
