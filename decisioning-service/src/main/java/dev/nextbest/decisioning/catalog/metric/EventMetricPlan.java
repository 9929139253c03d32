package dev.nextbest.decisioning.catalog.metric;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.EventProperties;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.PastEvents;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A {@link BehavioralMetric} over events, compiled. Its window is cut into {@value #BUCKETS} time buckets. A value is the sum of the buckets
 * that lie wholly inside the window, and of the single events of the one that its edge runs through. So it is exact to the
 * millisecond, and its cost hardly follows the number of events.
 */
public final class EventMetricPlan {
    /** Stored buckets depend on it, so it never changes. */
    private static final int BUCKETS = 48;

    /** What has left the window is kept this much longer, for a reader whose clock is behind. */
    private static final Duration GRACE = Duration.ofHours(1);

    private final String metricId;
    private final BehavioralMetric metric;
    private final UUID stateId;
    private final Criterion filter;
    private final Optional<FieldPath> valueProperty;

    /** Zero without a window. */
    private final long windowMillis;

    public EventMetricPlan(String metricId, BehavioralMetric metric) {
        this.metricId = metricId;
        this.metric = metric;
        this.stateId = Ids.derivedFrom(metricId, String.valueOf(metric.definedInRevision()));
        this.filter = metric.filter();
        this.valueProperty = metric.valueProperty();
        this.windowMillis =
                Duration.ofDays(requireNonNullElse(metric.windowDays(), 0)).toMillis();
    }

    public static List<EventMetricPlan> allIn(Catalog catalog) {
        return catalog.live(BehavioralMetric.class)
                .filter(metric -> metric.spec().overEvents())
                .map(metric -> new EventMetricPlan(metric.id(), metric.spec()))
                .toList();
    }

    public String metricId() {
        return metricId;
    }

    public BehavioralMetric metric() {
        return metric;
    }

    /** Names what is stored for this definition of the metric. */
    public UUID stateId() {
        return stateId;
    }

    public PastEvents.Usage usage() {
        return new PastEvents.Usage(
                requireNonNull(metric.eventType()),
                metric.acceptBrowserEvents(),
                Stream.concat(valueProperty.stream(), filter.fields())
                        .map(FieldPath::written)
                        .toList());
    }

    /** Empty for an event that does not count, or no longer. */
    public Optional<EventAggregate> measure(CustomerEvent event, ZonedDateTime now) {
        if (!event.eventType().equals(metric.eventType())
                || (event.fromBrowser() && !metric.acceptBrowserEvents())
                || event.timestamp().isBefore(keptFrom(now.toInstant()))) {
            return Optional.empty();
        }
        Facts facts = Facts.ofEvent(event.properties(), event.timestamp().atZone(now.getZone()));
        if (!filter.holds(facts)) {
            return Optional.empty();
        }
        return valueProperty
                .map(property -> EventProperties.amount(facts, property))
                .orElse(Optional.of(BigDecimal.ZERO))
                .map(value -> new EventAggregate(event.timestamp().toEpochMilli(), 1, value));
    }

    /** Over all time, and for the latest event, one sum is enough. */
    public boolean keepsSingleEvents() {
        return windowMillis > 0 && metric.aggregateFunction() != BehavioralMetric.AggregateFunction.DAYS_SINCE;
    }

    public long bucketOf(long epochMillis) {
        return windowMillis == 0 ? 0 : Math.floorDiv(epochMillis, windowMillis / BUCKETS);
    }

    /** The bucket in which the window begins. */
    public long edgeBucket(Instant now) {
        return bucketOf(start(now));
    }

    public Instant keptFrom(Instant now) {
        return windowMillis == 0
                ? Instant.EPOCH
                : Instant.ofEpochMilli(start(now)).minus(GRACE);
    }

    public long firstKeptBucket(Instant now) {
        return bucketOf(keptFrom(now).toEpochMilli());
    }

    /** One aggregate for each bucket that is still needed. */
    public Collection<EventAggregate> compact(List<EventAggregate> aggregates, Instant now) {
        long first = firstKeptBucket(now);
        return aggregates.stream()
                .filter(aggregate -> bucketOf(aggregate.last()) >= first)
                .collect(Collectors.toMap(
                        aggregate -> keepsSingleEvents() ? bucketOf(aggregate.last()) : 0,
                        Function.identity(),
                        this::combine))
                .values();
    }

    /**
     * Empty for the average, the extreme or the latest of no events.
     *
     * @param edge the single events of the {@link #edgeBucket}
     */
    public Optional<BigDecimal> evaluate(List<EventAggregate> buckets, List<EventAggregate> edge, Instant now) {
        long start = start(now);
        long firstWhole = keepsSingleEvents() ? (edgeBucket(now) + 1) * (windowMillis / BUCKETS) : start;
        Optional<EventAggregate> total = Stream.concat(
                        buckets.stream().filter(bucket -> bucket.last() >= firstWhole),
                        edge.stream().filter(event -> event.last() >= start))
                .reduce(this::combine);
        return switch (metric.aggregateFunction()) {
            case COUNT ->
                Optional.of(BigDecimal.valueOf(total.map(EventAggregate::count).orElse(0L)));
            case SUM -> Optional.of(total.map(EventAggregate::value).orElse(BigDecimal.ZERO));
            case MIN, MAX -> total.map(EventAggregate::value);
            case AVG -> total.map(all -> all.value().divide(BigDecimal.valueOf(all.count()), MathContext.DECIMAL64));
            case DAYS_SINCE ->
                total.map(all -> BigDecimal.valueOf(Math.max(
                        0, Duration.ofMillis(now.toEpochMilli() - all.last()).toDays())));
            case RATIO -> throw new IllegalStateException("Only a metric over outcomes is a ratio");
        };
    }

    /** The window has no end, so that an event from a clock that runs ahead counts at once. */
    private long start(Instant now) {
        return windowMillis == 0 ? 0 : now.toEpochMilli() - windowMillis + 1;
    }

    private EventAggregate combine(EventAggregate some, EventAggregate more) {
        BigDecimal value = switch (metric.aggregateFunction()) {
            case MIN -> some.value().min(more.value());
            case MAX -> some.value().max(more.value());
            default -> some.value().add(more.value());
        };
        return new EventAggregate(Math.max(some.last(), more.last()), some.count() + more.count(), value);
    }
}
