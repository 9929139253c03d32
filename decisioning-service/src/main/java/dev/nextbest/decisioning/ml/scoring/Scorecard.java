package dev.nextbest.decisioning.ml.scoring;

import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.ml.learner.Importance;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Points for each rule that holds, brought to between 0 and 1.
 *
 * @param sigmoid false for a straight line from {@code min} to {@code max}
 */
public record Scorecard(double base, List<Line> lines, double min, double max, boolean sigmoid) implements Scorer {
    private static final double STEEPNESS = 6;

    /** One rule. */
    public record Line(String field, Criterion criterion, double points) {}

    @Override
    public Prediction predict(ScoringTarget target, Facts facts) {
        double points = base;
        for (Line line : lines) {
            points += line.criterion().holds(facts) ? line.points() : 0;
        }
        double share = (points - min) / (max - min);
        return new Prediction(
                sigmoid ? 1 / (1 + Math.exp(-STEEPNESS * (share - 0.5))) : Math.max(0, Math.min(1, share)), 0);
    }

    @Override
    public List<Contribution> explain(ScoringTarget target, Facts facts) {
        return lines.stream()
                .filter(line -> line.criterion().holds(facts))
                .map(line -> new Contribution(line.field(), line.points()))
                .sorted(Contribution.LARGEST_FIRST)
                .toList();
    }

    public List<Importance> importance() {
        return Importance.shares(lines.stream()
                .collect(Collectors.toMap(
                        Line::field, line -> Math.abs(line.points()), Double::sum, LinkedHashMap::new)));
    }
}
