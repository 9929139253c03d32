/** Contact policies: how often, and when, a customer may be contacted. */
package dev.nextbest.decisioning.policy;
