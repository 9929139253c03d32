package dev.nextbest.decisioning.ml.learner;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.feature.StableHash;

/**
 * What the replay buffer keeps of one offer made to one customer.
 *
 * @param relevance 1 at first, and lowered each time that behaviour is found to have changed since
 */
record BufferedExample(
        long key,
        @JsonProperty("traits") FeatureVector features,
        @JsonProperty("verdict") Label label,
        long shownAt,
        float relevance,
        Presentation presentation) {
    /** A checkpoint of an earlier release has no presentation. */
    BufferedExample {
        presentation = requireNonNullElse(presentation, Presentation.UNKNOWN);
    }

    boolean success() {
        return label == Label.SUCCESS;
    }

    /** Decides whether it is kept when its kind is thinned out, the same way whenever it is asked. */
    double lot() {
        return StableHash.toFraction(key);
    }

    BufferedExample faded(double factor) {
        return new BufferedExample(key, features, label, shownAt, (float) (relevance * factor), presentation);
    }
}
