package dev.nextbest.decisioning.metric;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.ledger.Window;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@link BehavioralMetric}, compiled. */
record MetricPlan(BehavioralMetric metric, Criterion filter) {
    private static final MathContext DIGITS = MathContext.DECIMAL64;

    Window window(ZonedDateTime now) {
        return metric.windowDays() == null ? Window.EVER : Window.last(Duration.ofDays(metric.windowDays()), now);
    }

    /** The values of the metric's dimensions for a target, which say which outcomes are counted with it. */
    List<Optional<String>> group(Target target) {
        return metric.groupByDimensions().stream()
                .map(dimension -> Optional.ofNullable(dimension.level.idOf(target)))
                .toList();
    }

    /** Empty for an average, extreme or ratio of nothing. Without a target, all groups count together. */
    Optional<BigDecimal> evaluate(Ledger ledger, @Nullable Target target, ZonedDateTime now) {
        List<Tally> tallies = ledger.within(window(now))
                .filter(tally ->
                        (target == null || group(target).equals(group(tally.target()))) && passes(tally, now.getZone()))
                .toList();
        MetricSource source = new MetricSource(metric.sourceField());
        Optional<Tally.Values> values = tallies.stream()
                .filter(tally -> source.countIn(tally) > 0)
                .map(Tally::values)
                .filter(Objects::nonNull)
                .reduce(Tally.Values::plus);
        return switch (metric.aggregateFunction()) {
            case COUNT -> Optional.of(count(source, tallies));
            case SUM ->
                Optional.of(
                        source.isCounter()
                                ? count(source, tallies)
                                : values.map(Tally.Values::sum).orElse(BigDecimal.ZERO));
            case AVG -> values.map(all -> all.sum().divide(BigDecimal.valueOf(all.count()), DIGITS));
            case MIN -> values.map(Tally.Values::min);
            case MAX -> values.map(Tally.Values::max);
            case RATIO ->
                Optional.of(count(
                                new MetricSource(requireNonNullElse(metric.denominatorField(), "impressions")),
                                tallies))
                        .filter(denominator -> denominator.signum() > 0)
                        .map(denominator -> count(source, tallies).divide(denominator, DIGITS));
        };
    }

    private boolean passes(Tally tally, ZoneId zone) {
        return metric.filterConditions().isEmpty()
                || filter.holds(Facts.of(
                        Json.object(),
                        Json.object(),
                        Json.tree(tally.target()).put("outcomeType", tally.type()),
                        zone));
    }

    private static BigDecimal count(MetricSource source, List<Tally> tallies) {
        return BigDecimal.valueOf(tallies.stream().mapToLong(source::countIn).sum());
    }
}
