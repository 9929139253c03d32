package dev.nextbest.bench.speed;

import static java.util.Objects.requireNonNull;

import dev.nextbest.bench.support.FreshStack;
import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.ApiClient;
import dev.nextbest.standalone.support.CommandFailure;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A tenant with the standard catalog. It makes the calls of each load, and keeps count of what was acknowledged. */
final class StandardTenant {
    private static final int BULK = 1_000;
    private static final int REMEMBERED = 50_000;
    private static final int HISTORY_DAYS = 90;

    private record Shown(String customerId, String recommendationId) {}

    final FreshStack.Account account;
    private final StandardCatalog catalog;
    private final int customers;
    private final Map<String, Integer> offerNumbers = new HashMap<>();
    private final BitSet offered = new BitSet();
    private final List<Shown> shown = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);
    private final String summaryId;
    private long recommendations;
    private long outcomes;
    private long keys;

    /** With one past outcome for each customer, which trains its model. */
    StandardTenant(FreshStack stack, int offers, int customers) throws IOException {
        this.account = stack.newTenant();
        this.customers = customers;
        importCustomers(account.api(), customers);
        this.catalog = new StandardCatalog(
                (type, collection, fields) ->
                        account.api().post(collection, fields).path("id").asString(),
                offers);
        catalog.offerIds.forEach(id -> offerNumbers.put(id, offerNumbers.size()));
        this.summaryId = account.api()
                .post(
                        "/summary-definitions",
                        Map.of(
                                "name",
                                "Bench",
                                "dimensions",
                                List.of("outcome_key"),
                                "windows",
                                List.of("1d"),
                                "aggregates",
                                List.of("count")))
                .path("id")
                .asString();
        for (int start = 0; start < customers; start += BULK) {
            account.api()
                    .post(
                            "/respond/bulk",
                            Map.of(
                                    "outcomes",
                                    IntStream.range(start, start + BULK)
                                            .mapToObj(this::pastOutcome)
                                            .toList()));
            outcomes += BULK;
        }
        FreshStack.awaitCaughtUp(account.api());
    }

    static void importCustomers(ApiClient api, int count) throws IOException {
        Path file = Files.createTempFile("customers", ".csv");
        try {
            try (BufferedWriter out = Files.newBufferedWriter(file)) {
                out.write(String.join(",", StandardCatalog.customer(0).propertyNames()));
                for (int i = 0; i < count; i++) {
                    out.write(StandardCatalog.customer(i)
                            .valueStream()
                            .map(JsonNode::asString)
                            .collect(Collectors.joining(",", "\n", "")));
                }
            }
            try (Stream<String> reply = api.upload("/schemas/import", Map.of("name", "customers"), file, sent -> {})) {
                if (Json.parse(reply.collect(Collectors.joining()))
                                .path("inserted")
                                .asInt()
                        != count) {
                    throw new CommandFailure("The customers were not imported.");
                }
            }
        } finally {
            Files.delete(file);
        }
    }

    static LoadRequest ping() {
        return new LoadRequest(
                "/ping",
                "{\"customerId\":\"C1\",\"channel\":\"Web\",\"limit\":3}",
                reply -> reply.path("limit").asInt() == 3);
    }

    LoadRequest recommend() {
        int customer = random.nextInt(customers);
        return new LoadRequest(
                "/recommend",
                "{\"customerId\":\"C" + customer + "\",\"channel\":\"Web\",\"limit\":3}",
                reply -> isRight(reply, customer));
    }

    /** Half name a creative, and half a recommendation and a rank. */
    LoadRequest respond() {
        ObjectNode outcome = outcome(random.nextInt(customers));
        if (!shown.isEmpty() && random.nextBoolean()) {
            Shown earlier = shown.get(random.nextInt(shown.size()));
            outcome.put("customerId", earlier.customerId())
                    .put("recommendationId", earlier.recommendationId())
                    .put("rank", 1 + random.nextInt(3))
                    .remove("creativeId");
        }
        return new LoadRequest("/respond", Json.write(outcome), reply -> {
            outcomes++;
            return reply.path("status").asString().equals("recorded")
                    && reply.path("customerId").equals(outcome.get("customerId"));
        });
    }

    static KafkaProducer<String, String> producer(String bootstrap) {
        return new KafkaProducer<>(
                Map.of("bootstrap.servers", bootstrap, "batch.size", 500_000, "linger.ms", 50),
                new StringSerializer(),
                new StringSerializer());
    }

    /** Returns once the broker has them all. */
    void produce(String bootstrap, int count) {
        try (KafkaProducer<String, String> producer = producer(bootstrap)) {
            for (int i = 0; i < count; i++) {
                int customer = random.nextInt(customers);
                var unused = producer.send(new ProducerRecord<>(
                        "nextbest.outcomes.in",
                        "C" + customer,
                        Json.write(outcome(customer).put("tenantId", account.id()))));
            }
        }
        outcomes += count;
    }

    /** Empty if the history and the summaries hold exactly what was acknowledged. */
    Optional<String> discrepancy() {
        List<Long> acknowledged = List.of(recommendations, recommendations, outcomes, recommendations + outcomes);
        List<Long> stored = List.of(
                stored("recommendation"),
                stored("impression"),
                stored("click") + stored("dismiss"),
                account.api()
                        .get("/summary-definitions/" + summaryId + "/data?window=1d")
                        .path("data")
                        .valueStream()
                        .mapToLong(row -> row.path("count").asLong())
                        .sum());
        return stored.equals(acknowledged)
                ? Optional.empty()
                : Optional.of("recommendations, impressions, outcomes and their summary are %s, not %s"
                        .formatted(stored, acknowledged));
    }

    private long stored(String type) {
        return account.api()
                .get("/interaction-history?limit=1&type=" + type)
                .at("/pagination/total")
                .asLong();
    }

    /** Three offers from a trained model, none of which this customer has had before, as the cooldown demands. */
    private boolean isRight(JsonNode reply, int customer) {
        boolean fresh = true;
        for (JsonNode decision : reply.path("decisions")) {
            int bit = customer * offerNumbers.size()
                    + requireNonNull(offerNumbers.get(decision.path("offerId").asString()));
            fresh &= !offered.get(bit);
            offered.set(bit);
            recommendations++;
        }
        Shown latest = new Shown(
                reply.path("customerId").asString(),
                reply.path("recommendationId").asString());
        if (shown.size() < REMEMBERED) {
            shown.add(latest);
        } else {
            shown.set(random.nextInt(REMEMBERED), latest);
        }
        return fresh
                && reply.path("decisions").size() == 3
                && latest.customerId().equals("C" + customer)
                && reply.at("/meta/knownCustomer").asBoolean()
                && reply.at("/meta/model/version").asLong(0) > 0;
    }

    private ObjectNode pastOutcome(int customer) {
        return outcome(customer)
                .put(
                        "timestamp",
                        System.currentTimeMillis()
                                - random.nextLong(Duration.ofDays(HISTORY_DAYS).toMillis()));
    }

    private ObjectNode outcome(int customer) {
        int offer = random.nextInt(catalog.creativeIds.size());
        return Json.object()
                .put("customerId", "C" + customer)
                .put("creativeId", catalog.creativeIds.get(offer))
                .put("outcome", StandardCatalog.clicks(customer, offer, random) ? "click" : "dismiss")
                .put("idempotencyKey", new UUID(random.nextLong(), keys++).toString());
    }
}
