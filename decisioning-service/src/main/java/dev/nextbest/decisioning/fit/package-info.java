/** Fits {@link dev.nextbest.decisioning.fit.Weights} to a sample of outcomes. Pure, and the same for the same sample. */
package dev.nextbest.decisioning.fit;
