package dev.nextbest.decisioning.engine;

/**
 * A selected offer, and the way in which it is made.
 *
 * @param position its place among the draw's contenders
 */
public record Pick(Option option, Draw draw, int position) {
    public Candidate candidate() {
        return draw.contenders().get(position);
    }

    /** Given the picks before it. */
    public double probability() {
        return draw.chances()[position];
    }

    /** Whether it was tried in place of an offer with a higher score. */
    public boolean explored() {
        return candidate().score() < draw.contenders().get(0).score();
    }

    public boolean recordsImpression() {
        return option.creative() != null && option.creative().implicit();
    }
}
