package dev.nextbest.standalone.demo;

import dev.nextbest.common.Ids;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.ApiClient;
import dev.nextbest.standalone.support.CommandFailure;
import java.io.IOException;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Synthetic visitors who get an offer and react by their hidden preferences. A fifth of them are held out. */
public final class DemoTraffic {
    private static final String KEY = "demo-traffic";
    private static final int VISITORS_PER_SECOND = 30;
    private static final int SECONDS = 3600;
    private static final int SECONDS_PER_REPORT = 10;

    private final ApiClient api;
    private final Consumer<String> progress;
    private final Random random = new Random();
    private final Map<String, DemoOffer> offers;
    private final String experimentId;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "demo-traffic"));
    private int seconds;

    public DemoTraffic(ApiClient api, Consumer<String> progress) throws IOException {
        DemoCatalog catalog = new DemoCatalog(api);
        this.api = api;
        this.progress = progress;
        this.offers = catalog.create().stream().collect(Collectors.toMap(DemoOffer::id, Function.identity()));
        this.experimentId = prepare(api, catalog);
    }

    /** The experiment has a flow to itself, so that nobody is held out of a user's own requests. Returns its id. */
    static String prepare(ApiClient api, DemoCatalog catalog) {
        ObjectNode flow =
                Json.object().put("key", KEY).put("name", "Demo traffic").put("isDefault", false);
        flow.putObject("draftConfig")
                .putArray("nodes")
                .addObject()
                .put("id", "inventory")
                .put("type", "inventory");
        String flowId = catalog.ensure("/decision-flows", flow);
        if (api.get("/decision-flows/" + flowId).path("status").asString().equals("draft")) {
            api.post("/decision-flows/publish", Map.of("id", flowId));
        }
        return catalog.ensure(
                "/experiments",
                Json.object()
                        .put("key", KEY)
                        .put("name", "Adaptive model against priority")
                        .put("status", "active")
                        .put("decisionFlowKey", KEY)
                        .put("holdoutPercent", 20));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
    public void start() {
        progress.accept("Sending %d synthetic visitors a second. Results: GET /api/v1/experiments/%s/results"
                .formatted(VISITORS_PER_SECOND, experimentId));
        timer.scheduleAtFixedRate(this::tick, 0, 1, TimeUnit.SECONDS);
    }

    private void tick() {
        try {
            List<ObjectNode> outcomes = IntStream.range(0, VISITORS_PER_SECOND)
                    .boxed()
                    .flatMap(unused -> visit())
                    .toList();
            if (!outcomes.isEmpty()) {
                api.post("/respond/bulk", Map.of("outcomes", outcomes));
            }
            if (++seconds % SECONDS_PER_REPORT == 0) {
                progress.accept(describe(api.get("/experiments/" + experimentId + "/results")));
            }
            if (seconds == SECONDS) {
                throw new CommandFailure("Its hour is over.");
            }
        } catch (CommandFailure failure) {
            progress.accept("The demo's traffic has stopped. " + failure.getMessage());
            timer.shutdown();
        }
    }

    private Stream<ObjectNode> visit() {
        String visitorId = "VISITOR-" + Ids.next();
        ObjectNode attributes = DemoCustomers.customer(0, random).without("customer_id");
        JsonNode reply = api.post(
                "/recommend",
                Map.of("customerId", visitorId, "attributes", attributes, "decisionFlowKey", KEY, "limit", 1));
        DemoOffer offer = offers.get(reply.at("/decisions/0/offerId").asString(""));
        if (offer == null) {
            return Stream.empty();
        }
        List<String> reaction = offer.reaction(
                Facts.of(attributes, ZonedDateTime.now(ZoneOffset.UTC)),
                reply.at("/decisions/0/creativeId").asString(""),
                random);
        return Stream.concat(
                        reply.at("/decisions/0/impressionRecorded").asBoolean()
                                ? Stream.empty()
                                : Stream.of("impression"),
                        reaction.stream())
                .map(type -> Json.object()
                        .put("customerId", visitorId)
                        .put("recommendationId", reply.path("recommendationId").asString())
                        .put("rank", 1)
                        .put("outcome", type)
                        .put("conversionValue", type.equals("convert") ? offer.value() : null)
                        .put("idempotencyKey", visitorId + "-" + type));
    }

    private static String describe(JsonNode results) {
        String rates = String.format(
                Locale.ROOT,
                "%,d visitors: %.1f%% respond to the model's offer, %.1f%% in the holdout. ",
                results.path("customers").asLong(),
                100 * results.at("/arms/0/rate/estimate").asDouble(0),
                100 * results.at("/arms/1/rate/estimate").asDouble(0));
        JsonNode lift = results.at("/comparisons/0/lift");
        if (!lift.isObject()) {
            return rates + "Too little data.";
        }
        return rates
                + String.format(
                        Locale.ROOT,
                        "Lift %+.1f to %+.1f points: %s.",
                        100 * lift.at("/sequential/lower").asDouble(),
                        100 * lift.at("/sequential/upper").asDouble(),
                        lift.path("significant").asBoolean() ? "significant" : "not yet significant");
    }
}
