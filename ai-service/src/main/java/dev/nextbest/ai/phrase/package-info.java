/** Reads English sentences about who may get an offer, with patterns and without a model. It is pure. */
package dev.nextbest.ai.phrase;
