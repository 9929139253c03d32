package dev.nextbest.decisioning.learning;

import dev.nextbest.decisioning.fit.Weights;

/** All that scoring needs of what a model has learned. Immutable. */
public record Knowledge(Weights weights, Evidence evidence) {}
