/** Seals the history in the audit log, so that tampering shows, and verifies it. */
package dev.nextbest.interaction.history.seal;
