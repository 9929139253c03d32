/** Stores, changes and lists the channels that customers have opted out of. */
package dev.nextbest.decisioning.state.consent;
