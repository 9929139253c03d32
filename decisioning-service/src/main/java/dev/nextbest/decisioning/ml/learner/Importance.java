package dev.nextbest.decisioning.ml.learner;

import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.Columns;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** @param importance its share of how much all predictors move the score from one customer to the next */
public record Importance(String predictor, double importance) {
    /** Largest first. */
    public static List<Importance> shares(Map<String, Double> amounts) {
        double total =
                amounts.values().stream().mapToDouble(Double::doubleValue).sum();
        return amounts.entrySet().stream()
                .map(amount -> new Importance(amount.getKey(), total == 0 ? 0 : amount.getValue() / total))
                .sorted(Comparator.comparingDouble(Importance::importance).reversed())
                .toList();
    }

    /** The standard deviation of each predictor's contribution among the customers who got the same offer. */
    static List<Importance> of(ModelWeights weights, List<PopulationSample.Member> members) {
        double[] squares = new double[weights.layout().predictors()];
        members.stream()
                .collect(Collectors.groupingBy(member ->
                        weights.columnsOf(Action.ungrouped(member.offerId())).own()))
                .forEach((column, alike) -> addSpread(
                        squares,
                        alike.stream()
                                .map(member -> weights.contributions(member.features(), Columns.only(column)))
                                .toList()));
        Map<String, Double> amounts = new LinkedHashMap<>();
        for (int predictor = 0; predictor < squares.length; predictor++) {
            amounts.put(weights.layout().name(predictor), Math.sqrt(squares[predictor]));
        }
        return shares(amounts);
    }

    private static void addSpread(double[] squares, List<double[]> contributions) {
        for (int predictor = 0; predictor < squares.length; predictor++) {
            double sum = 0;
            double sumOfSquares = 0;
            for (double[] amounts : contributions) {
                sum += amounts[predictor];
                sumOfSquares += amounts[predictor] * amounts[predictor];
            }
            squares[predictor] += Math.max(0, sumOfSquares - sum * sum / contributions.size());
        }
    }
}
