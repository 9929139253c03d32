/** Summary definitions, which group the daily sums. */
package dev.nextbest.interaction.report.summary;
