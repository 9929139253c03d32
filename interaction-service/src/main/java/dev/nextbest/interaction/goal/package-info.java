/** Defines goals, and keeps the events that reach them. */
package dev.nextbest.interaction.goal;
