package dev.nextbest.decisioning.fit;

import dev.nextbest.decisioning.trait.Traits;

/**
 * One offer made to one customer, and whether it worked.
 *
 * @param offer its position among the sample's offers
 * @param weight 1, or less for one that is outdated or not yet certain
 */
public record Observation(int offer, Traits traits, boolean success, double weight) {}
