/** The routes of {@code /algorithm-models}: setting models up, training, scoring and evaluating them. */
package dev.nextbest.decisioning.modelling;
