package dev.nextbest.interaction.attribution;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sets a customer's reversals against their conversions. That is done on reading, so the order of arrival does not matter. */
final class Reversals {
    private Reversals() {}

    /**
     * A reversal goes to the latest conversion before it that has just its amount left. Failing that, it uses up the
     * conversions before it from the latest on, and the latest bears what is then still left of it.
     *
     * @param valued the customer's outcomes that have a value, oldest first
     * @return what is left of each conversion, by its id
     */
    static Map<String, BigDecimal> net(List<ConversionStore.Conversion> valued) {
        Map<String, BigDecimal> left = new HashMap<>();
        Deque<String> latestFirst = new ArrayDeque<>();
        for (ConversionStore.Conversion outcome : valued) {
            if (outcome.value().signum() > 0) {
                left.put(outcome.conversionId(), outcome.value());
                latestFirst.push(outcome.conversionId());
            } else if (!latestFirst.isEmpty()) {
                takeBack(outcome.value().negate(), latestFirst, left);
            }
        }
        return left;
    }

    private static void takeBack(BigDecimal amount, Deque<String> latestFirst, Map<String, BigDecimal> left) {
        Collection<String> bearers = latestFirst.stream()
                .filter(id -> amount.compareTo(left.get(id)) == 0)
                .findFirst()
                .<Collection<String>>map(List::of)
                .orElse(latestFirst);
        BigDecimal open = amount;
        for (String id : bearers) {
            BigDecimal taken = open.min(requireNonNull(left.get(id)).max(BigDecimal.ZERO));
            left.merge(id, taken, BigDecimal::subtract);
            open = open.subtract(taken);
        }
        left.merge(latestFirst.getFirst(), open, BigDecimal::subtract);
    }
}
