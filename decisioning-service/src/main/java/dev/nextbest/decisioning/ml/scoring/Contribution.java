package dev.nextbest.decisioning.ml.scoring;

import java.util.Comparator;

/** @param contribution what the predictor adds: log-odds, or a scorecard's points */
public record Contribution(String predictor, double contribution) {
    public static final Comparator<Contribution> LARGEST_FIRST =
            Comparator.comparingDouble(one -> -Math.abs(one.contribution()));
}
