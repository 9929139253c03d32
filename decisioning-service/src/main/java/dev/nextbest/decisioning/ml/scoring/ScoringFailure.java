package dev.nextbest.decisioning.ml.scoring;

import org.jspecify.annotations.Nullable;

/** A model could not score a customer. The decision is made again without it. */
public final class ScoringFailure extends RuntimeException {
    public ScoringFailure(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
