package dev.nextbest.decisioning.ml.regression;

import org.jspecify.annotations.Nullable;

/**
 * Where an offer was shown.
 *
 * @param slot how many offers of the same reply came before it in its placement
 */
public record Position(@Nullable String placementId, int slot) {
    public static final Position TOP = new Position(null, 0);
}
