/** Learns what a success with each offer is worth. */
package dev.nextbest.decisioning.ml.value;
