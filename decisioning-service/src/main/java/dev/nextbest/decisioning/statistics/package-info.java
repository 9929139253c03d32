/** Estimators and tests. Pure, and free of the platform's own terms. */
package dev.nextbest.decisioning.statistics;
