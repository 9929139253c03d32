package dev.nextbest.decisioning.check;

/**
 * What a {@link Check}'s result can differ by between the offers of one decision. The less that is, the fewer times it
 * has to run.
 */
public record Sensitivity(Kind kind, Level level) {
    public static final Sensitivity NONE = new Sensitivity(Kind.NONE, Level.GLOBAL);
    public static final Sensitivity FIELDS = new Sensitivity(Kind.FIELDS, Level.GLOBAL);
    public static final Sensitivity ANYTHING = new Sensitivity(Kind.ANYTHING, Level.GLOBAL);

    /** The four cases. */
    public enum Kind {
        /** It is the same for all offers. */
        NONE,
        /** It follows from the values of the fields that the check reads, and from nothing else. */
        FIELDS,
        /** It follows from those of the customer's contacts and outcomes that share the offer's id at the level. */
        HISTORY,
        ANYTHING
    }

    public static Sensitivity toHistoryBy(Level level) {
        return new Sensitivity(Kind.HISTORY, level);
    }
}
