/** Synthetic customers whose true behaviour is known, for measuring what each objective earns. */
package dev.nextbest.bench.learning.world;
