package dev.nextbest.decisioning.engine;

/**
 * A selected offer, and the way in which it is made.
 *
 * @param winner which of the draw's contenders it is
 * @param explored whether it was tried in place of an offer with a higher score
 */
public record SelectedOffer(
        Candidate candidate, CreativeDraw creatives, ExplorationSample draw, int winner, boolean explored) {
    public ScoredVariant variant() {
        return creatives.variant();
    }

    /** Given the picks before it. */
    public double probability() {
        return draw.chance(winner);
    }

    public boolean recordsImpression() {
        CreativePlan creative = variant().creative();
        return creative != null && creative.implicit();
    }

    /** Its position in the candidate index. */
    int offer() {
        return draw.offer(winner);
    }
}
