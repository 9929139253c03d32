package dev.nextbest.e2e.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.AssistantTest;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.OpenApiContract;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SeedData;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** No filter is ignored. The routes come from the OpenAPI document, so that a new one is held to this too. */
class FiltersIT extends AssistantTest {
    private static final List<String> DATES = List.of("from", "to", "startDate", "endDate");

    /** These page or shape a reply, or say what it is about. Any other query parameter is a filter. */
    private static final Set<String> NOT_FILTERS = Set.of(
            "limit",
            "cursor",
            "offset",
            "page",
            "before",
            "format",
            "groupBy",
            "order",
            "window",
            "id",
            "route",
            "decisionFlowKey",
            "tenantId");

    /** Each describes one thing or the present state, and has a list with timestamps as a part of that. */
    private static final Set<String> NOT_DATED_LISTS =
            Set.of("/ai/conversations/{id}", "/customers/{id}/profile", "/event-types");

    private static Stream<OpenApiContract.Route> reads() {
        return OpenApiContract.routes().stream().filter(route -> route.method().equals("GET"));
    }

    private static List<String> queryNames(OpenApiContract.Route route) {
        return route.operation()
                .path("parameters")
                .valueStream()
                .filter(parameter -> parameter.path("in").asString().equals("query"))
                .map(parameter -> parameter.path("name").asString())
                .toList();
    }

    private static boolean listsTimestampedItems(OpenApiContract.Route route) {
        JsonNode reply =
                OpenApiContract.resolve(route.operation().at("/responses/200/content/application~1json/schema"));
        return Stream.concat(Stream.of(reply), reply.path("properties").valueStream())
                .flatMap(list -> OpenApiContract.resolve(list.path("items"))
                        .path("properties")
                        .valueStream())
                .anyMatch(field -> field.path("format").asString("").equals("date-time"));
    }

    private Api callerOf(OpenApiContract.Route route) {
        return route.role().equals("operator") ? Platform.operator() : tenant;
    }

    @Test
    void everyDatedListTakesBothPairsOfNames() {
        assertThat(reads().filter(route -> listsTimestampedItems(route)
                                || queryNames(route).stream().anyMatch(DATES::contains))
                        // A catalog collection is the present configuration, and not a record of what happened.
                        .filter(route -> !queryNames(route).contains("includeDeleted"))
                        .filter(route -> !queryNames(route).containsAll(DATES))
                        .map(OpenApiContract.Route::path))
                .containsExactlyInAnyOrderElementsOf(NOT_DATED_LISTS);
    }

    @Test
    void everyFilterIsRefusedWhereItIsNotSupported() {
        List<String> filters = reads().flatMap(route -> queryNames(route).stream())
                .distinct()
                .filter(name -> !NOT_FILTERS.contains(name))
                .toList();
        assertThat(filters)
                .contains("from", "customerId")
                .allSatisfy(filter ->
                        tenant.get("/tenant-settings?" + filter + "=1").refused(400, filter, "no query parameters"));

        assertThat(reads().filter(route -> !queryNames(route).contains("startDate")))
                .isNotEmpty()
                // Not by refused(), because the routes for OpenAI's clients have its envelope.
                .allSatisfy(route -> assertThat(callerOf(route)
                                .get(route.path()
                                                .replaceAll(
                                                        "\\{\\w+}", Ids.next().toString()) + "?startDate=2026-01-01")
                                .expect(400)
                                .text("/error/message"))
                        .contains("cannot filter by \"startDate\"", String.join(", ", queryNames(route))));
        tenant.get("/offers?end_date=2026-01-01").refused(400, "end_date");
        tenant.post("/dead-letters/replay?customerId=a").refused(400, "customerId");
    }

    @Test
    void otherParametersAreIgnored() {
        tenant.get("/interaction-history?_=1&utm_source=mail&t=2").expect(200);
        Platform.anonymous().get("^/playground?customerId=a&channel=web").expect(200);
    }

    @Test
    void everyDatedListLeavesOutWhatIsNotInTheRange() {
        Map<String, String> ids = recordOneOfEverything();
        LocalDate today = LocalDate.now(ZoneId.of("UTC"));
        assertThat(reads().filter(route -> queryNames(route).contains("from")))
                .isNotEmpty()
                .allSatisfy(route -> {
                    String address = address(route, ids);
                    for (List<String> names : List.of(DATES.subList(0, 2), DATES.subList(2, 4))) {
                        String range = address + names.get(0) + "=%s&" + names.get(1) + "=%s";
                        assertThat(items(route, range.formatted(today.minusDays(2), today.plusDays(2))))
                                .as("%s now", route)
                                .isPositive();
                        assertThat(items(route, range.formatted(today.minusDays(9), today.minusDays(2))))
                                .as("%s before", route)
                                .isZero();
                        assertThat(items(route, range.formatted(today.plusDays(2), today.plusDays(9))))
                                .as("%s after", route)
                                .isZero();
                    }
                    callerOf(route).get(address + "endDate=soon").refused(400, "endDate");
                });
    }

    @Test
    void aDateIsADayInTheTenantsTimeZone() {
        ZoneId zone = ZoneId.of("Pacific/Kiritimati");
        tenant.put("/tenant-settings", "{'timezone': ?}", zone.getId()).expect(200);
        String creative = tenant.creative(tenant.offer("Card"), tenant.channel("Web", "{}"));
        LocalDate day = LocalDate.now(zone).minusDays(3);
        Instant start = day.atStartOfDay(zone).toInstant();
        Instant next = day.plusDays(1).atStartOfDay(zone).toInstant();
        tenant.report("a", creative, "click", start.minusMillis(1), start, next.minusMillis(1), next);

        String history = "/interaction-history?limit=1&from=%s&to=%s".formatted(day, day);
        Reply first = tenant.get(history).hasAt("/pagination", "{'total': 2, 'hasMore': true}");
        tenant.get(history + "&cursor=" + first.text("/pagination/nextCursor"))
                .hasAt("/data/0", "{'timestamp': ?}", start)
                .hasAt("/pagination", "{'hasMore': false}");
        tenant.get("/reports?startDate=%s&endDate=%s".formatted(day, day)).hasAt("/total", "{'clicks': 2}");

        // The gateway has to ask another service for the zone.
        LocalDateTime made =
                LocalDateTime.ofInstant(Instant.parse(tenant.get("/api-keys").text("/data/0/createdAt")), zone);
        tenant.get("/api-keys?from=%s&to=%s".formatted(made, made)).has("{'total': 1}");
    }

    @Test
    void dailyDecisionsHaveOneFirstDayAndALimit() {
        assertThat(tenant.get("/decisions/daily?days=2&to=2026-01-01").each("/data", "day"))
                .containsExactly("2025-12-31", "2026-01-01");
        tenant.get("/decisions/daily?from=9999-01-01").has("{'data': []}");
        tenant.get("/decisions/daily?from=0001-01-01&to=0001-01-02").expect(200);
        tenant.get("/decisions/daily?from=9999-12-30&to=9999-12-31").expect(200);
        tenant.get("/decisions/daily?days=2&from=2026-01-01").refused(400, "days and from");
        tenant.get("/decisions/daily?from=2024-01-01&to=2025-01-01").refused(400, "366 days");
    }

    private static String address(OpenApiContract.Route route, Map<String, String> ids) {
        String collection = route.path().replaceAll("/(\\{id}.*|versions)$", "");
        String id = ids.getOrDefault(collection, "");
        return route.path().replace("{id}", id) + (queryNames(route).contains("id") ? "?id=" + id + "&" : "?");
    }

    /** The rows of a CSV, or the items of a reply's first list. A day without decisions is no item, nor is a goal without conversions or a creative without trials. */
    private long items(OpenApiContract.Route route, String address) {
        Reply reply = callerOf(route).get(address).expect(200);
        if (reply.header("Content-Type").startsWith("text/csv")) {
            return reply.response().body().lines().count() - 1;
        }
        JsonNode list = Stream.concat(
                        Stream.of(reply.body(), reply.at("/data")), reply.body().valueStream())
                .filter(JsonNode::isArray)
                .findFirst()
                .orElseThrow();
        return list.valueStream()
                .filter(item -> item.path("decisions").asInt(1) > 0
                        && item.path("trials").asInt(1) > 0
                        && item.at("/organic/conversions").asInt(1) > 0)
                .count();
    }

    private Map<String, String> recordOneOfEverything() {
        Map<String, String> ids = SeedData.put(tenant, "one");
        tenant.post("/agents/" + ids.get("/agents") + "/webhooks").expect(201);
        tenant.post("/algorithm-models/" + ids.get("/algorithm-models") + "/versions")
                .expect(201);
        tenant.post("/simulations/replay", "{'async': true}").expect(202);
        tenant.create("/runs", "{'segmentId': ?}", ids.get("/segments"));
        ids.put(
                "/pipelines",
                tenant.create(
                        "/pipelines",
                        "{'name': 'one', 'connectorId': ?, 'schemaId': ?}",
                        ids.get("/connectors"),
                        ids.get("/schemas")));
        tenant.post("/pipelines/" + ids.get("/pipelines") + "/run").expect(202);
        useTool(tenant, "createOffer", "{'name': 'Proposed'}");
        Broker broker = new Broker(Platform.credentials());
        broker.produce(
                "nextbest.outcomes.in",
                "k",
                List.of(
                        "garbage".getBytes(UTF_8),
                        Api.json("{'tenantId': ?}", tenant.id()).toString().getBytes(UTF_8)));
        new Api(Platform.credentials().url(), "unknown").get("/offers").expect(401);
        tenant.report("c", ids.get("/creatives"), "convert", Instant.now());
        await().until(() ->
                Platform.operator().get("/audit-logs/unassigned").at("/total").asInt() > 0);
        return ids;
    }
}
