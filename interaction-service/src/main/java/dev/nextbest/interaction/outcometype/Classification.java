package dev.nextbest.interaction.outcometype;

/** What an outcome says about the offer. */
public enum Classification {
    POSITIVE,
    NEGATIVE,
    NEUTRAL
}
