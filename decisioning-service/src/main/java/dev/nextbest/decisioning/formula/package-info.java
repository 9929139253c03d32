/** Users' formulas, in the Common Expression Language. Pure Java. */
package dev.nextbest.decisioning.formula;
