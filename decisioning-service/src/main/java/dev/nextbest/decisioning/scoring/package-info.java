/** Gives offers their propensity for one customer, and their chance of being tried. Pure. */
package dev.nextbest.decisioning.scoring;
