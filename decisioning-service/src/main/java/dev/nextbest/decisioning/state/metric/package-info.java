/** Keeps the metrics over events up to date, fills a new one from past events, and reads metrics. */
package dev.nextbest.decisioning.state.metric;
