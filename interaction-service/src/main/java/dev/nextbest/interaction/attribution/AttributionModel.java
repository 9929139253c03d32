package dev.nextbest.interaction.attribution;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** How a conversion's credit is shared among the touches before it. Pure Java. */
enum AttributionModel {
    LAST_TOUCH,
    FIRST_TOUCH,
    LINEAR,
    /** A touch's weight halves with every week before the conversion. */
    TIME_DECAY,
    /** 40% each for the first and the last, and 20% for those between. */
    POSITION_BASED;

    private static final double HALF_LIFE_MILLIS = (double) Duration.ofDays(7).toMillis();
    private static final int CENTS = 2;

    /** Shares that add up to 1, for touches in the order in which they happened. */
    double[] shares(List<Instant> touches, Instant conversion) {
        int last = touches.size() - 1;
        double[] weights = IntStream.rangeClosed(0, last)
                .mapToDouble(i -> switch (this) {
                    case LAST_TOUCH -> i == last ? 1 : 0;
                    case FIRST_TOUCH -> i == 0 ? 1 : 0;
                    case LINEAR -> 1;
                    case TIME_DECAY ->
                        Math.pow(
                                0.5,
                                (double) Duration.between(touches.get(i), conversion)
                                                .toMillis()
                                        / HALF_LIFE_MILLIS);
                    case POSITION_BASED -> (i == 0 || i == last) ? 0.4 : 0.2 / (last - 1);
                })
                .toArray();
        double sum = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(weight -> weight / sum).toArray();
    }

    /** Whole cents that add up to the value exactly: each share is rounded down, and the largest remainders get the rest. */
    static List<BigDecimal> split(BigDecimal value, double[] shares) {
        int scale = Math.max(CENTS, value.stripTrailingZeros().scale());
        BigDecimal units = value.abs().movePointRight(scale);
        List<BigDecimal> weights =
                Arrays.stream(shares).mapToObj(BigDecimal::valueOf).toList();
        BigDecimal whole = weights.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
        List<BigDecimal[]> parts = weights.stream()
                .map(weight -> units.multiply(weight).divideAndRemainder(whole))
                .toList();
        long leftOver = units.subtract(parts.stream().map(part -> part[0]).reduce(BigDecimal.ZERO, BigDecimal::add))
                .longValueExact();
        parts.stream()
                .sorted(Comparator.<BigDecimal[], BigDecimal>comparing(part -> part[1])
                        .reversed())
                .limit(leftOver)
                .forEach(part -> part[0] = part[0].add(BigDecimal.ONE));
        return parts.stream()
                .map(part -> part[0].movePointLeft(scale)
                        .multiply(BigDecimal.valueOf(value.signum()))
                        .setScale(scale))
                .toList();
    }
}
