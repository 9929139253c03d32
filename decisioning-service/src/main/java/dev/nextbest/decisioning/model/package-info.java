/** Models as a tenant sets them up. What they have learned is kept apart, in {@code training}. */
package dev.nextbest.decisioning.model;
