package dev.nextbest.decisioning.engine;

/** The steps of a decision, in order. An explanation names the one at which an offer's fate was settled. */
public enum Stage {
    STATUS,
    INVENTORY,
    SCHEDULE,
    EXCLUDED,
    CREATIVE,
    CONSENT,
    ELIGIBILITY,
    FIT,
    FILTER,
    PLACEMENT,
    CONTACT_POLICY,
    BUDGET,
    RANK
}
