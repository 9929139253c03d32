/** The one evaluator of conditions. Pure Java: it sees only the facts that it is given. */
package dev.nextbest.decisioning.condition;
