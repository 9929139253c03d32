package dev.nextbest.decisioning.statistics;

/** A predicted probability, and what happened. */
public record Forecast(double predicted, boolean success, double weight) {}
