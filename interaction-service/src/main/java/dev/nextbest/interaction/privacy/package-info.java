/** Exports, erases, merges and expires customers' records. */
package dev.nextbest.interaction.privacy;
