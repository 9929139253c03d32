package dev.nextbest.decisioning.engine;

import org.jspecify.annotations.Nullable;

/** A selected offer. It has no creative only when the request named no channel and the offer has none. */
public record Pick(Candidate candidate, @Nullable CreativePlan creative, Venues.@Nullable Spot spot) {
    public @Nullable String placementId() {
        if (spot != null) {
            return spot.id();
        }
        return creative == null ? null : creative.creative().placementId();
    }
}
