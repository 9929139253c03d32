package dev.nextbest.decisioning.engine;

/**
 * A selected offer, and the way in which it is made.
 *
 * @param winner which of the draw's contenders it is
 * @param explored whether it was tried in place of an offer with a higher score
 */
public record Pick(Candidate candidate, Option option, Draw draw, int winner, boolean explored) {
    /** Given the picks before it. */
    public double probability() {
        return draw.chance(winner);
    }

    public boolean recordsImpression() {
        return option.creative() != null && option.creative().implicit();
    }

    /** Its position in the lineup. */
    int offer() {
        return draw.offer(winner);
    }
}
