package dev.nextbest.e2e.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.json.Json;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TestTenant;
import dev.nextbest.standalone.folder.Credentials;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Sends synthetic purchases twice each, shuffled, over REST and Kafka, and works out by itself what the metrics and the goal must come to.
 * Of every four customers, one saw two offers, one's impression is reported after all purchases, one bought as a visitor, and one saw nothing.
 */
final class EventRecount {
    private static final int CUSTOMERS = 200;
    private static final Duration GOAL_WINDOW = Duration.ofDays(7);

    private record Purchase(int number, int customer, Instant at, BigDecimal amount) {}

    private final Instant start = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    private final TestTenant tenant;
    private final List<String> creatives;
    private final List<Purchase> purchases;
    private final List<Purchase> unsent;

    EventRecount(Credentials stack, int events) {
        tenant = TestTenant.createOn(stack);
        String channel = tenant.channel("Website", "{}");
        creatives = Stream.of("Card", "Loan")
                .map(name -> tenant.creative(tenant.offer(name), channel))
                .toList();
        tenant.create("/goals", "{'name': 'Bought', 'eventType': 'purchase', 'valueProperty': 'amount'}");
        addMetric(tenant, "{'name': 'spend', 'aggregateFunction': 'sum', 'sourceField': 'amount', 'windowDays': 30}");
        Random random = new Random(1);
        // None lies within the two hours by which the window's edge may move while this runs.
        purchases = IntStream.range(0, events)
                .mapToObj(i -> new Purchase(
                        i,
                        random.nextInt(CUSTOMERS),
                        daysAgo(random.nextInt(40)).minusSeconds(random.nextInt(22 * 3600)),
                        BigDecimal.valueOf(1 + random.nextInt(20_000), 2)))
                .toList();
        unsent = new ArrayList<>(purchases);
        unsent.addAll(purchases);
        Collections.shuffle(unsent, random);
        reportImpressions(tenant, 0, 0, 20);
        reportImpressions(tenant, 0, 1, 16);
        reportImpressions(tenant, 2, 0, 9);
    }

    /** Sends one of so many equal parts of what is left. A new metric's backfill then runs while the events are still being counted. */
    void sendPart(Credentials stack, int partsLeft) {
        Api api = tenant.at(stack.url());
        List<Purchase> part = unsent.subList(0, unsent.size() / partsLeft);
        List<JsonNode> events = part.stream().map(this::event).toList();
        int half = events.size() / 2;
        for (int from = 0; from < half; from += 1000) {
            api.post("/events", "?", events.subList(from, Math.min(half, from + 1000)))
                    .expect(202)
                    .has("{'errors': []}");
        }
        addMetric(api, "{'name': ?, 'aggregateFunction': 'count'}", "orders" + partsLeft);
        new Broker(stack)
                .produce(
                        "nextbest.events.in",
                        null,
                        events.subList(half, events.size()).stream()
                                .map(event -> event.asObject()
                                        .put("tenantId", tenant.id())
                                        .toString()
                                        .getBytes(UTF_8))
                                .toList());
        part.clear();
    }

    void assertEqualToRecount(Credentials stack) {
        Api api = tenant.at(stack.url());
        IntStream.range(0, CUSTOMERS)
                .filter(customer -> customer % 4 == 2)
                .forEach(
                        customer -> api.post("/customers/c" + customer + "/merge", "{'anonymousId': ?}", "v" + customer)
                                .expect(200));
        reportImpressions(api, 1, 1, 35);
        await().atMost(Duration.ofMinutes(10))
                .until(() -> api.get("/status").at("/caughtUp").asBoolean());
        api.get("/events").hasAt("/pagination", "{'total': ?}", purchases.size());
        purchases.stream()
                .collect(Collectors.groupingBy(Purchase::customer))
                .forEach((customer, own) -> api.get("/customers/c" + customer + "/profile")
                        .expect(200)
                        .at("/metrics")
                        .forEachEntry((name, value) -> assertThat(value.decimalValue())
                                .as("%s of c%d", name, customer)
                                .isEqualByComparingTo(
                                        name.equals("spend")
                                                ? sum(own.stream()
                                                        .filter(purchase ->
                                                                purchase.at().isAfter(daysAgo(30)))
                                                        .toList())
                                                : BigDecimal.valueOf(own.size()))));
        Map<String, List<Purchase>> byCreative = purchases.stream().collect(Collectors.groupingBy(this::creditedTo));
        Reply report = api.get("/reports?groupBy=creative&from=" + daysAgo(45));
        assertThat(report.each("/data", "key")).containsExactlyInAnyOrderElementsOf(creatives);
        report.at("/data")
                .forEach(row -> assertSums(row, byCreative.get(row.path("key").asString())));
        assertSums(report.at("/organic"), byCreative.get(""));
        api.assertChainAndSealsVerify();
    }

    /** The creative, or "" for an organic one. */
    private String creditedTo(Purchase purchase) {
        return switch (purchase.customer() % 4) {
            case 0 -> follows(purchase, 16) ? creatives.get(1) : follows(purchase, 20) ? creatives.get(0) : "";
            case 1 -> follows(purchase, 35) ? creatives.get(1) : "";
            case 2 -> follows(purchase, 9) ? creatives.get(0) : "";
            default -> "";
        };
    }

    private boolean follows(Purchase purchase, int days) {
        return !purchase.at().isBefore(daysAgo(days))
                && !purchase.at().isAfter(daysAgo(days).plus(GOAL_WINDOW));
    }

    private static void assertSums(JsonNode row, List<Purchase> expected) {
        assertThat(row.path("conversions").asInt()).isEqualTo(expected.size());
        assertThat(row.path("revenue").decimalValue()).isEqualByComparingTo(sum(expected));
    }

    private static BigDecimal sum(List<Purchase> some) {
        return some.stream().map(Purchase::amount).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private JsonNode event(Purchase purchase) {
        return about(purchase.customer())
                .put("eventType", "purchase")
                .put("idempotencyKey", "order-" + purchase.number())
                .put("timestamp", purchase.at().toString())
                .set("properties", Json.object().put("amount", purchase.amount()));
    }

    private static ObjectNode about(int customer) {
        return customer % 4 == 2
                ? Json.object().put("anonymousId", "v" + customer)
                : Json.object().put("customerId", "c" + customer);
    }

    private void reportImpressions(Api api, int kind, int creative, int days) {
        api.post(
                        "/respond/bulk",
                        "{'outcomes': ?}",
                        IntStream.range(0, CUSTOMERS)
                                .filter(customer -> customer % 4 == kind)
                                .mapToObj(customer -> about(customer)
                                        .put("creativeId", creatives.get(creative))
                                        .put("outcome", "impression")
                                        .put("timestamp", daysAgo(days).toString()))
                                .toList())
                .expect(200)
                .has("{'failed': 0}");
    }

    private static void addMetric(Api api, String fields, Object... values) {
        api.create(
                "/behavioral-metrics", "?", Api.json(fields, values).asObject().put("eventType", "purchase"));
    }

    private Instant daysAgo(int days) {
        return start.minus(Duration.ofDays(days));
    }
}
