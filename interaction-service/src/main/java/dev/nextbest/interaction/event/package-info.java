/** Takes in, stores and lists what customers do. */
package dev.nextbest.interaction.event;
