package dev.nextbest.common.catalog;

import java.util.List;

/** An entity's reply that has {@code warnings}. */
public interface WithWarnings {
    /** A list that can be added to. */
    List<String> warnings();
}
