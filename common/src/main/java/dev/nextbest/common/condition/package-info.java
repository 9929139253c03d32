/** Compiles and evaluates conditions. Rules, segments, flows, metrics, goals and previews all use this one evaluator. */
package dev.nextbest.common.condition;
