/** Customers as models see them: named numbers and hashed categories. */
package dev.nextbest.decisioning.trait;
