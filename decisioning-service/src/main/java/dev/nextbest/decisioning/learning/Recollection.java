package dev.nextbest.decisioning.learning;

import dev.nextbest.decisioning.trait.StableHash;
import dev.nextbest.decisioning.trait.Traits;

/**
 * What a model remembers of one offer made to one customer.
 *
 * @param relevance 1 at first, and lowered each time that behaviour is found to have changed since
 */
record Recollection(long key, Traits traits, Verdict verdict, long shownAt, float relevance) {
    boolean success() {
        return verdict == Verdict.SUCCESS;
    }

    /** Decides whether it is kept when its kind is thinned out, the same way whenever it is asked. */
    double lot() {
        return StableHash.toFraction(key);
    }

    Recollection faded(double factor) {
        return new Recollection(key, traits, verdict, shownAt, (float) (relevance * factor));
    }
}
