package dev.nextbest.common.catalog;

/** Where an entity is in its life. Deletion is separate: see {@link Entity#deletedAt}. */
public enum Status {
    DRAFT,
    ACTIVE,
    PAUSED,
    ARCHIVED;

    /** Whether someone has switched it off, as opposed to not yet on. */
    public boolean stopped() {
        return this == PAUSED || this == ARCHIVED;
    }
}
