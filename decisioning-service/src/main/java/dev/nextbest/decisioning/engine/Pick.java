package dev.nextbest.decisioning.engine;

/** A selected offer, and the way in which it is made. */
public record Pick(Candidate candidate, Option option) {
    public boolean recordsImpression() {
        return option.creative() != null && option.creative().implicit();
    }
}
