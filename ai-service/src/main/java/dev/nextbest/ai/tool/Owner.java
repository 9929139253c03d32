package dev.nextbest.ai.tool;

/** The service that has the data, and does the work. */
public enum Owner {
    DECISIONING,
    INTERACTION,
    AUDIT
}
