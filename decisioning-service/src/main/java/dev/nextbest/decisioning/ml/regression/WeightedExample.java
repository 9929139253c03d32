package dev.nextbest.decisioning.ml.regression;

import dev.nextbest.decisioning.ml.feature.FeatureVector;

/**
 * One offer made to one customer, and whether it worked.
 *
 * @param offer its index among the sample's actions
 * @param weight 1, or less for one that is outdated or not yet certain
 */
public record WeightedExample(int offer, FeatureVector features, Position position, boolean success, double weight) {}
