/** The ML worker's methods. They are pure, and their randomness is seeded. */
package dev.nextbest.ai.learning;
