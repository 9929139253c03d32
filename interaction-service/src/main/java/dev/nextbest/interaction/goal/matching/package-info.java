/** Credits the events that reach a goal to the impressions before them. */
package dev.nextbest.interaction.goal.matching;
