/** Decides what to offer. Pure Java: the time, the seed and the customer's state are all passed in. */
package dev.nextbest.decisioning.engine;
