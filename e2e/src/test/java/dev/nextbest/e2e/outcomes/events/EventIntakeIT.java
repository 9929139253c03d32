package dev.nextbest.e2e.outcomes.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Events over REST, Kafka, CloudEvents and Segment's API. The npm clients of the last two are in {@code ClientsIT}. */
@SecondLane
class EventIntakeIT extends ShopTest {
    @Test
    void aListCountsEachKeyOnceAndNamesItsBadItems() {
        String list = """
        [{'eventType': 'purchase', 'customerId': ' c ', 'idempotencyKey': 'a', 'timestamp': ?, 'properties': {'amount': 19.90, 'items': [{'sku': 'x'}]}},
         {'eventType': 'purchase', 'customerId': 'c', 'idempotencyKey': 'a'}, {'eventType': 'view', 'anonymousId': 'c'},
         {'eventType': 'view'}, {'eventType': 'view', 'customerId': 'c', 'timestamp': 1700000000}, 7]""";
        Reply first = tenant.post("/events", list, hoursAgo(2)).expect(202).has("{'accepted': 2, 'duplicates': 1}");
        assertThat(first.each("/errors", "index")).containsExactly("3", "4", "5");
        assertThat(first.each("/errors", "error"))
                .satisfiesExactly(
                        e -> assertThat(e).contains("customerId"),
                        e -> assertThat(e).contains("seconds"),
                        e -> assertThat(e).contains("object"));
        tenant.post("/events", list, hoursAgo(2)).has("{'accepted': 1, 'duplicates': 2}");

        tenant.get("/events?customerId=c")
                .hasAt("/pagination", "{'total': 1}")
                .hasAt(
                        "/data/0",
                        "{'eventType': 'purchase', 'timestamp': ?, 'properties': {'amount': 19.90, 'items': [{'sku': 'x'}]}}",
                        hoursAgo(2));
        tenant.get("/events?anonymousId=c")
                .hasAt("/pagination", "{'total': 2}")
                .hasAt("/data/0", "{'customerId': null, 'anonymousId': 'c'}");
        assertThat(tenant.all("/events?limit=1").stream()
                        .map(event -> event.path("eventType").asString()))
                .containsExactly("view", "view", "purchase");
        assertThat(tenant.all("/events?limit=2&order=arrival")).hasSize(3);
        assertThat(tenant.get("/event-types")
                        .hasAt("/data/1", "{'eventType': 'purchase', 'count': 1}")
                        .each("/data/1/properties", "name"))
                .containsExactly("amount", "items", "items.sku");

        tenant.post("/events", "{'eventType': 'x', 'customerId': 'c', 'propertys': {}}")
                .refused(400, "Did you mean");
        tenant.post("/events", "{'eventType': 'x', 'customerId': 'c', 'properties': {'a': ?}}", "x".repeat(33_000))
                .refused(413, "32 KB");
        tenant.post("/events", "?", Collections.nCopies(1001, Map.of())).refused(400, "1,000");
        tenant.send("POST", "/events", "text/plain", "{}").refused(415);
    }

    @Test
    void kafkaSharesTheKeysAndKeepsWhatItRefuses() {
        tenant.put("/tenant-settings", "{'eventRetentionDays': 2}").expect(200);
        send("{'eventType': 'view', 'customerId': 'c', 'idempotencyKey': 'same'}");
        await().until(() -> tenant.post(
                        "/events", "[{'eventType': 'old', 'customerId': 'c', 'timestamp': ?}]", hoursAgo(100))
                .text("/errors/0/error")
                .contains("eventRetentionDays of 2"));
        new Broker(Platform.credentials())
                .produce(
                        "nextbest.events.in",
                        tenant.id(),
                        Stream.of(
                                        json(
                                                "{'tenantId': ?, 'eventType': 'view', 'customerId': 'c', 'idempotencyKey': 'same'}",
                                                tenant.id()),
                                        json("{'tenantId': ?, 'eventType': 'view', 'customerId': 'c'}", tenant.id()),
                                        json(
                                                "{'tenantid': ?, 'specversion': '1.0', 'id': '1', 'source': '/shop', 'type': 'view', 'subject': 'c'}",
                                                tenant.id()),
                                        json(
                                                "{'tenantId': ?, 'eventType': 'view', 'customerId': 'c', 'timestamp': ?}",
                                                tenant.id(),
                                                hoursAgo(100)),
                                        json("{'tenantId': ?, 'customerId': 'c'}", tenant.id()))
                                .map(event -> event.toString().getBytes(UTF_8))
                                .toList());
        tenant.awaitCaughtUp();
        tenant.get("/events?eventType=view").hasAt("/pagination", "{'total': 3}");
        assertThat(new Broker(Platform.credentials()).read("nextbest.events.dead", tenant.id()))
                .hasSize(2);
        await().until(() ->
                tenant.get("/events?eventType=old").at("/pagination/total").asInt() == 0);

        tenant.put("/tenant-settings", "{'eventRetentionDays': null}").expect(200);
        await().until(() -> tenant.post("/dead-letters/replay").at("/replayed").asInt() == 1);
        tenant.get("/events?eventType=view").hasAt("/pagination", "{'total': 4}");
        tenant.get("/dead-letters")
                .hasAt("/data/0", "{'topic': 'nextbest.events.in', 'reason': 'eventType is required.'}");
    }

    @Test
    void retentionRemovesOldEventsWithTheirTypesAndLeavesTheHistory() {
        tenant.report("c", banner, "impression", hoursAgo(100));
        buy("c", 1, hoursAgo(99));
        send("{'eventType': 'view', 'customerId': 'c'}");
        tenant.put("/tenant-settings", "{'eventRetentionDays': 2}").expect(200);
        await().until(() ->
                tenant.get("/event-types").each("/data", "eventType").equals(List.of("view")));
        tenant.get("/events?customerId=c").hasAt("/pagination", "{'total': 1}");
        tenant.get("/interaction-history").hasAt("/pagination", "{'total': 1}");
        tenant.audit("action=purge&entityType=event").has("{'total': 1}");
    }

    @Test
    void aSegmentBatchIsCarriedOutInOrderAndOnce() throws IOException {
        JsonNode batch = json("""
        {'writeKey': ?, 'batch': [
          {'type': 'page', 'anonymousId': 'v', 'name': 'Home', 'messageId': '1', 'context': {'ip': '10.0.0.1'}},
          {'type': 'identify', 'userId': 42, 'anonymousId': 'v', 'traits': {'id': 42, 'plan': 'free', 'address': {'city': 'Oslo'}}, 'messageId': '2'},
          {'type': 'track', 'anonymousId': 'v', 'event': 'Later', 'properties': [], 'messageId': '3'},
          {'type': 'identify', 'userId': 'other', 'anonymousId': 'v', 'messageId': '4'},
          {'type': 'alias', 'userId': '42', 'previousId': 'other', 'messageId': '5'},
          {'type': 'track', 'userId': '42', 'messageId': '6', 'writeKey': ?}]}""", tenant.key(), tenant.key());
        Platform.anonymous()
                .send("POST", "^/v1/batch", "text/plain", gzip(batch))
                .expect(200)
                .has("{'success': true, 'accepted': 5}")
                .hasAt("/errors/0", "{'index': 5, 'error': 'event is required.'}");
        Api basic = Platform.anonymous()
                .header(
                        "Authorization",
                        "Basic " + Base64.getEncoder().encodeToString((tenant.key() + ":").getBytes(UTF_8)));
        basic.post("^/v1/identify", "{'userId': '42', 'traits': {'plan': 'gold'}}")
                .expect(200);
        Platform.anonymous().post("^/v1/import/", "?", batch).expect(200).has("{'duplicates': 4}");
        tenant.awaitCaughtUp();

        profile("42").hasAt("/attributes", "{'plan': 'gold'}");
        tenant.get("/events?customerId=42")
                .hasAt("/pagination", "{'total': 1}")
                .hasAt("/data/0", "{'eventType': 'page', 'anonymousId': 'v', 'properties': {'name': 'Home'}}");
        tenant.get("/events?customerId=other").has("{'data': []}");
        profile("other");
        assertThat(tenant.get("/dead-letters")
                        .hasAt("/pagination", "{'total': 1}")
                        .hasAt("/data/0", "{'topic': 'segment'}")
                        .text("/data/0/payload"))
                .doesNotContain(tenant.key());
        tenant.post("/dead-letters/replay").has("{'replayed': 0, 'failed': 1}");

        basic.post("^/v1/alias", "{'userId': 'third', 'previousId': 'v'}").refused(409);
        basic.post("^/v1/track", "{'userId': '42'}").refused(400, "event");
        Platform.anonymous()
                .post("^/v1/track", "{'writeKey': 'wrong\\n', 'userId': '1', 'event': 'x'}")
                .refused(401);
        tenant.as("viewer").post("^/v1/track", "{'userId': '1', 'event': 'x'}").refused(403);
        basic.send(
                        "POST",
                        "^/v1/batch",
                        "application/json",
                        gzip(json("{'batch': [], 'pad': ?}", " ".repeat(3_000_000))))
                .refused(413);
    }

    private static HttpRequest.BodyPublisher gzip(JsonNode body) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(body.toString().getBytes(UTF_8));
        }
        return HttpRequest.BodyPublishers.ofByteArray(bytes.toByteArray());
    }
}
