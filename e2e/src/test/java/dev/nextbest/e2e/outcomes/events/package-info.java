/** Events, the metrics and goals over them, and visitors. */
package dev.nextbest.e2e.outcomes.events;
