package dev.nextbest.decisioning.catalog.metric;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.Ids;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.decisioning.Fixtures;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventMetricPlanTest {
    private static final Instant NOW = Instant.parse("2026-03-29T01:30:00Z");

    private static EventMetricPlan plan(String fields) {
        return new EventMetricPlan(
                "id", Fixtures.bind("{'name': 'm', 'eventType': 'buy', " + fields + "}", BehavioralMetric.class));
    }

    private static CustomerEvent event(Instant at, String properties) {
        return new CustomerEvent(
                Ids.next(), "c", "buy", Fixtures.json(properties).asObject(), false, at, at, 0);
    }

    /** Events arrive in any order and in batches, the row is compacted now and then, and it is read later. Some lie on the window's very edge. */
    @ParameterizedTest
    @ValueSource(strings = {"count", "sum", "avg", "min", "max", "days_since"})
    void bucketsGiveWhatARecountGives(String function) {
        Random random = new Random(function.hashCode());
        for (int trial = 0; trial < 150; trial++) {
            Integer days = random.nextInt(5) == 0 ? null : 1 + random.nextInt(random.nextBoolean() ? 3 : 365);
            EventMetricPlan plan = plan(
                    "'aggregateFunction': '%s', 'sourceField': 'amount', 'windowDays': %s".formatted(function, days));
            long span = Duration.ofDays(days == null ? 900 : days).toMillis();
            Instant read = NOW.plusMillis(random.nextLong(span));
            List<CustomerEvent> events = IntStream.range(0, random.nextInt(60))
                    .mapToObj(i -> event(
                            random.nextInt(4) == 0
                                    ? read.minusMillis(span + random.nextInt(3) - 1)
                                    : NOW.minusMillis(random.nextLong(-3_600_000, 2 * span)),
                            "{'amount': %s}"
                                    .formatted(BigDecimal.valueOf(random.nextInt(-5000, 90_000), random.nextInt(4)))))
                    .toList();
            List<EventAggregate> buckets = new ArrayList<>();
            List<EventAggregate> singles = new ArrayList<>();
            for (CustomerEvent event : events) {
                plan.measure(event, NOW.atZone(ZoneOffset.UTC)).ifPresent(measured -> {
                    buckets.add(measured);
                    singles.add(measured);
                });
                if (random.nextInt(8) == 0) {
                    byte[] packed = EventAggregate.pack(plan.compact(buckets, NOW));
                    buckets.clear();
                    buckets.addAll(EventAggregate.unpack(packed));
                }
            }
            List<EventAggregate> edge = singles.stream()
                    .filter(single -> plan.keepsSingleEvents() && plan.bucketOf(single.last()) == plan.edgeBucket(read))
                    .toList();
            assertThat(plan.evaluate(buckets, edge, read).map(BigDecimal::stripTrailingZeros))
                    .as("trial %d", trial)
                    .isEqualTo(recount(
                                    function,
                                    events.stream()
                                            .filter(event -> days == null
                                                    || event.timestamp().isAfter(read.minusMillis(span)))
                                            .toList(),
                                    read)
                            .map(BigDecimal::stripTrailingZeros));
        }
    }

    private static Optional<BigDecimal> recount(String function, List<CustomerEvent> inWindow, Instant now) {
        List<BigDecimal> amounts = inWindow.stream()
                .map(event -> event.properties().path("amount").decimalValue())
                .toList();
        BigDecimal sum = amounts.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
        return switch (function) {
            case "count" -> Optional.of(BigDecimal.valueOf(amounts.size()));
            case "sum" -> Optional.of(sum);
            case "avg" ->
                amounts.isEmpty()
                        ? Optional.empty()
                        : Optional.of(sum.divide(BigDecimal.valueOf(amounts.size()), MathContext.DECIMAL64));
            case "min" -> amounts.stream().min(Comparator.naturalOrder());
            case "max" -> amounts.stream().max(Comparator.naturalOrder());
            default ->
                inWindow.stream()
                        .map(CustomerEvent::timestamp)
                        .max(Comparator.naturalOrder())
                        .map(last -> BigDecimal.valueOf(
                                Math.max(0, Duration.between(last, now).toDays())));
        };
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        {'Order': {'Total': '19.90'}}          | 19.90
        {'order': {'total': 1e3}}              | 1000
        {'order': {'total': 0.30000000000004}} | 0.300000000
        {'order': {'total': -999999999999999}} | -999999999999999
        {'order': {'total': 1e15}}             |
        {'order': {'total': '19,90 EUR'}}      |
        {'order': [{'total': 5}, {'total': 2}]} | 7
            {'order': 5}                            |
        """)
    void onlyAnAmountIsSummed(String properties, BigDecimal expected) {
        assertThat(plan("'aggregateFunction': 'sum', 'sourceField': 'event.order.total'")
                        .measure(event(NOW, properties), NOW.atZone(ZoneOffset.UTC))
                        .map(measured -> EventAggregate.unpack(EventAggregate.pack(List.of(measured)))
                                .get(0)
                                .value()))
                .isEqualTo(Optional.ofNullable(expected));
    }

    /** Stored rows must open in every later release. */
    @Test
    void thePackedFormIsFixed() {
        assertThat(HexFormat.of()
                        .formatHex(EventAggregate.pack(List.of(new EventAggregate(300, 2, new BigDecimal("-1.29"))))))
                .isEqualTo("ac02020202ff7f");
        assertThat(plan("'aggregateFunction': 'count', 'windowDays': 2")
                        .bucketOf(Duration.ofHours(5).toMillis()))
                .isEqualTo(5);
    }
}
