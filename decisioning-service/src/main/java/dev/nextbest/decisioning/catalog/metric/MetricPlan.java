package dev.nextbest.decisioning.catalog.metric;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.core.contacthistory.Window;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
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
                .map(dimension -> Optional.ofNullable(dimension.scopeType.idOf(target)))
                .toList();
    }

    /** Empty for an average, extreme or ratio of nothing. Without a target, all groups count together. */
    Optional<BigDecimal> evaluate(ContactHistory contactHistory, @Nullable Target target, ZonedDateTime now) {
        List<InteractionAggregate> aggregates = contactHistory
                .within(window(now))
                .filter(aggregate ->
                        (target == null || group(target).equals(group(aggregate.target()))) && passes(aggregate, now))
                .toList();
        MetricSource source = new MetricSource(metric.sourceField());
        Optional<InteractionAggregate.Values> values = aggregates.stream()
                .filter(aggregate -> source.countIn(aggregate) > 0)
                .map(InteractionAggregate::values)
                .filter(Objects::nonNull)
                .reduce(InteractionAggregate.Values::plus);
        return switch (metric.aggregateFunction()) {
            case COUNT -> Optional.of(count(source, aggregates));
            case SUM ->
                Optional.of(
                        source.isCounter()
                                ? count(source, aggregates)
                                : aggregates.stream()
                                        .map(source::reversedIn)
                                        .reduce(
                                                values.map(InteractionAggregate.Values::sum)
                                                        .orElse(BigDecimal.ZERO),
                                                BigDecimal::add));
            case AVG -> values.map(all -> all.sum().divide(BigDecimal.valueOf(all.count()), DIGITS));
            case MIN -> values.map(InteractionAggregate.Values::min);
            case MAX -> values.map(InteractionAggregate.Values::max);
            case DAYS_SINCE -> throw new IllegalStateException("Only a metric over events has days_since");
            case RATIO ->
                Optional.of(count(
                                new MetricSource(requireNonNullElse(metric.denominatorField(), "impressions")),
                                aggregates))
                        .filter(denominator -> denominator.signum() > 0)
                        .map(denominator -> count(source, aggregates).divide(denominator, DIGITS));
        };
    }

    private boolean passes(InteractionAggregate aggregate, ZonedDateTime now) {
        return metric.filterConditions().isEmpty()
                || filter.holds(Facts.of(
                        Json.object(),
                        Json.object(),
                        Json.tree(aggregate.target()).put("outcomeType", aggregate.type()),
                        now));
    }

    private static BigDecimal count(MetricSource source, List<InteractionAggregate> aggregates) {
        return BigDecimal.valueOf(aggregates.stream().mapToLong(source::countIn).sum());
    }
}
