/** Figures of a customer's history that conditions read as {@code metric.x}. They are computed from the ledger when read. */
package dev.nextbest.decisioning.metric;
