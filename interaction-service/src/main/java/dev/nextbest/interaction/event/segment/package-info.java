/** Takes the calls of Segment's HTTP tracking API. */
package dev.nextbest.interaction.event.segment;
