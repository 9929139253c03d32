package dev.nextbest.bench.speed;

import dev.nextbest.bench.support.BenchReport;
import dev.nextbest.bench.support.FreshStack;
import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.ApiClient;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import tools.jackson.databind.node.ObjectNode;

/** Compares the intake of events with that of outcomes, and recommend for customers with many events with that for customers with none. */
@Command(name = "events", description = "Measure what events cost. Takes about five minutes.")
public final class EventsBench implements Callable<Integer> {
    private static final int OFFERS = 100;
    private static final int CUSTOMERS = 10_000;
    private static final int BUSY_CUSTOMERS = 100;
    private static final int EVENTS_EACH = 10_000;
    private static final int INTAKE_RECORDS = 60_000;

    /** The loads take turns, since a shared machine's speed wanders. */
    private static final int ROUNDS = 4;

    @Option(names = "--seconds", description = "The length of each load of recommend. Default: 6.")
    private int seconds = 6;

    private final BenchReport report = new BenchReport();
    private final SplittableRandom random = new SplittableRandom(1);

    @Override
    public Integer call() throws IOException {
        try (FreshStack stack = new FreshStack()) {
            Loads loads = new Loads(stack, report);
            StandardTenant without = new StandardTenant(stack, OFFERS, CUSTOMERS);
            StandardTenant with = new StandardTenant(stack, OFFERS, CUSTOMERS);
            addMetricsAndGoal(with.account.api());
            double filled = produce(stack, with, BUSY_CUSTOMERS * EVENTS_EACH, number -> number % BUSY_CUSTOMERS);
            BenchReport.print(
                    "%,d events of %d customers came in at %,.0f a second.",
                    BUSY_CUSTOMERS * EVENTS_EACH, BUSY_CUSTOMERS, filled);
            compareIntake(stack, loads, without, with);
            compareRecommend(loads, without, with);
        }
        return report.exitCode();
    }

    private static void addMetricsAndGoal(ApiClient api) {
        api.post(
                "/behavioral-metrics",
                Map.of("name", "views", "eventType", "view", "aggregateFunction", "count", "windowDays", 30));
        api.post(
                "/behavioral-metrics",
                Map.of(
                        "name",
                        "spend",
                        "eventType",
                        "purchase",
                        "aggregateFunction",
                        "sum",
                        "sourceField",
                        "amount",
                        "windowDays",
                        30));
        api.post(
                "/behavioral-metrics",
                Map.of("name", "idle", "eventType", "purchase", "aggregateFunction", "days_since"));
        api.post("/goals", Map.of("name", "Bought", "eventType", "purchase", "valueProperty", "amount"));
        List<Map<String, Object>> anyone = Stream.of("views", "spend")
                .map(name -> Map.<String, Object>of("field", "metric." + name, "operator", "gte", "value", 0))
                .toList();
        api.post(
                "/qualification-rules",
                Map.of(
                        "name",
                        "Reads the metrics",
                        "ruleType",
                        "attribute_condition",
                        "config",
                        Map.of("conditions", anyone)));
    }

    private void compareIntake(FreshStack stack, Loads loads, StandardTenant ofOutcomes, StandardTenant ofEvents) {
        Loads.printHeading();
        loads.measureIntake("outcomes, warming up", ofOutcomes, INTAKE_RECORDS);
        double outcomes = 0;
        double events = 0;
        for (int round = 0; round < 2; round++) {
            outcomes += loads.measureIntake("outcomes from Kafka", ofOutcomes, INTAKE_RECORDS)
                    .rate();
            double rate = produce(
                    stack,
                    ofEvents,
                    INTAKE_RECORDS,
                    number -> BUSY_CUSTOMERS + random.nextInt(CUSTOMERS - BUSY_CUSTOMERS));
            BenchReport.print("%-34s %9.0f", "events from Kafka", rate);
            events += rate;
        }
        BenchReport.print(
                "Intake of events, %% of that of outcomes: %.0f %s",
                100 * events / outcomes, report.judge(events >= outcomes, "100 or more"));
    }

    /** The yardstick has no metrics over events at all. The channel is explicit, so that the few customers' contact history stays as it is. */
    private void compareRecommend(Loads loads, StandardTenant without, StandardTenant with) {
        List<StandardTenant> tenants = List.of(without, with);
        tenants.forEach(tenant -> {
            ApiClient api = tenant.account.api();
            api.get("/channels")
                    .path("data")
                    .forEach(channel -> api.put(
                            "/channels", Map.of("id", channel.path("id").asString(), "impressionMode", "explicit")));
            loads.warmUp(tenant, this::recommend, Duration.ofSeconds(3L * seconds));
        });
        double[] rates = new double[tenants.size()];
        for (int turn = 0; turn < ROUNDS * tenants.size(); turn++) {
            // In the order ABBA, which cancels a steady drift.
            int which = (turn + 1) / 2 % 2;
            double rate = loads.flatOut(tenants.get(which), this::recommend, Duration.ofSeconds(seconds))
                    .rate();
            FreshStack.awaitCaughtUp(with.account.api());
            BenchReport.print(
                    "%-34s %9.0f", which == 0 ? "recommend, no events" : "recommend, 10,000 events each", rate);
            rates[which] += rate;
        }
        BenchReport.print(
                "Recommend with 10,000 events each, %%: %.0f %s",
                100 * rates[1] / rates[0], report.judge(rates[1] >= 0.9 * rates[0], "90 or more"));
    }

    private LoadRequest recommend() {
        return new LoadRequest(
                "/recommend",
                "{\"customerId\":\"C" + random.nextInt(BUSY_CUSTOMERS) + "\",\"channel\":\"Web\",\"limit\":3}",
                reply -> reply.path("count").asInt() == 3);
    }

    /** Events of the last 40 days, one in twenty a purchase. Returns their rate, until all are counted everywhere. */
    private double produce(FreshStack stack, StandardTenant tenant, int count, IntUnaryOperator customerOf) {
        long before = stored(tenant);
        long start = System.nanoTime();
        try (KafkaProducer<String, String> producer =
                StandardTenant.producer(stack.credentials().kafka())) {
            for (int number = 0; number < count; number++) {
                String customer = "C" + customerOf.applyAsInt(number);
                ObjectNode event = Json.object()
                        .put("tenantId", tenant.account.id())
                        .put("customerId", customer)
                        .put("eventType", random.nextInt(20) == 0 ? "purchase" : "view")
                        .put(
                                "timestamp",
                                System.currentTimeMillis()
                                        - random.nextLong(Duration.ofDays(40).toMillis()))
                        .put("idempotencyKey", new UUID(random.nextLong(), number).toString())
                        .set(
                                "properties",
                                Json.object()
                                        .put("product", "P" + random.nextInt(1000))
                                        .put("amount", BigDecimal.valueOf(random.nextInt(20_000), 2)));
                var unused = producer.send(new ProducerRecord<>("nextbest.events.in", customer, Json.write(event)));
            }
        }
        FreshStack.awaitCaughtUp(tenant.account.api());
        double rate = count / ((System.nanoTime() - start) / 1e9);
        if (stored(tenant) != before + count) {
            BenchReport.print("%s", report.judge(false, "every event is stored once"));
        }
        return rate;
    }

    private static long stored(StandardTenant tenant) {
        return tenant.account
                .api()
                .get("/events?limit=1")
                .at("/pagination/total")
                .asLong();
    }
}
