package dev.nextbest.e2e.outcomes.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import dev.nextbest.e2e.support.TestTenant;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What anybody can do with a key that stands in a page. {@code AccessIT} walks every route with one. */
@SecondLane
class BrowserKeysIT extends ShopTest {
    private static final String ORIGIN = "https://shop.example.com";

    private final Reply issued = tenant.post(
                    "/api-keys", "{'scopes': ['browser'], 'allowedOrigins': ['https://Shop.example.com:443/']}")
            .expect(201);
    private final Api page = new Api(Platform.credentials().url(), issued.text("/key")).header("Origin", ORIGIN);

    private Api signedIn(String customer) {
        return page.header(
                "X-Customer-Token",
                tenant.post("/customer-tokens", "{'customerId': ?}", customer)
                        .expect(201)
                        .text("/token"));
    }

    /** A browser's reply has a form of its own, so it is not held to the OpenAPI document. */
    private static Reply ask(Api browser, String request, Object... values) {
        return browser.undocumented().post("/recommend", request, values);
    }

    @Test
    void onlyItsOriginsMayUseItAndOnlyUntilItIsRevoked() {
        Api preflight = Platform.anonymous()
                .header("Access-Control-Request-Method", "POST")
                .header("Access-Control-Request-Headers", "x-api-key");
        assertThat(preflight
                        .header("Origin", ORIGIN)
                        .undocumented()
                        .send("OPTIONS", "/events", null, "")
                        .expect(204)
                        .header("Access-Control-Allow-Origin"))
                .isEqualTo(ORIGIN);
        assertThat(preflight
                        .header("Origin", "https://elsewhere.test")
                        .send("OPTIONS", "/events", null, "")
                        .expect(403)
                        .header("Access-Control-Allow-Origin"))
                .isEmpty();
        assertThat(ask(page.header("Origin", ORIGIN + ".elsewhere.test"), "{'anonymousId': 'v'}")
                        .expect(403)
                        .header("Access-Control-Allow-Origin"))
                .isEmpty();
        assertThat(tenant.header("Origin", ORIGIN)
                        .post("/recommend", "{'anonymousId': 'v'}")
                        .expect(200)
                        .has("{'customerId': '', 'anonymousId': 'v'}")
                        .header("Access-Control-Allow-Origin"))
                .isEmpty();
        tenant.get("/channels/" + web + "/browser-activity").has("{'lastRequestAt': null}");
        assertThat(ask(page, "{'anonymousId': 'v'}").expect(200).header("Access-Control-Allow-Origin"))
                .isEqualTo(ORIGIN);
        assertThat(tenant.get("/channels/" + web + "/browser-activity").text("/lastRequestAt"))
                .isNotEmpty();

        String rule =
                "{'name': ?, 'ruleType': 'attribute_condition', 'config': {'field': 'context.vip', 'operator': 'eq', 'value': true}}";
        assertThat(tenant.post("/qualification-rules", rule, "a").text("/warnings/0"))
                .contains("context.vip", "browser key");
        tenant.delete("/api-keys?id=" + issued.id()).expect(204);
        tenant.post("/qualification-rules", rule, "b").has("{'warnings': []}");
        ask(page, "{'anonymousId': 'v'}").refused(401, "revoked");
        tenant.post("/api-keys", "{'scopes': ['browser']}").refused(400, "allowedOrigins");
        tenant.post("/api-keys", "{'scopes': ['browser', 'write'], 'allowedOrigins': [?]}", ORIGIN)
                .refused(400, "no other scope");
    }

    @Test
    void itNeitherReadsACustomerNorPassesARuleByAClaim() {
        tenant.patch("/customers/c", "{'attributes': {'name': 'Kim', 'balance': 900}}")
                .expect(200);
        tenant.put(
                        "/creatives",
                        "{'id': ?, 'content': {'body': 'Hello {{name}}'}, 'personalization': [{'variable': 'hidden', 'source': 'balance'}]}",
                        banner)
                .expect(200);
        String mail = tenant.channel("Mail", "{}");
        tenant.creative(tenant.offer("By mail"), mail);
        tenant.creative(
                tenant.offer(
                        "For staff",
                        "{'eligibility': {'field': 'customer_id', 'operator': 'ends_with', 'value': '@staff'}}"),
                web);
        tenant.create("/placements", "{'name': 'footer', 'channelId': ?}", mail);

        Reply own = ask(signedIn("c"), "{'attributes': {}, 'explain': false}")
                .expect(200)
                .has("{'count': 1}")
                .hasAt("/decisions/0", "{'content': {'body': 'Hello Kim'}, 'contentFormat': 'html'}");
        assertThat(own.response().body())
                .doesNotContain("score", "propensity", "personalization", "meta", "controlGroup");
        ask(page, "{'anonymousId': 'c'}").hasAt("/decisions/0/content", "{'body': 'Hello '}");
        ask(page, "{'anonymousId': 'me@staff'}").has("{'count': 1}");
        for (String claim : List.of(
                "'attributes': {'a': 1}",
                "'segments': ['a']",
                "'explain': true",
                "'decisionFlowKey': 'a'",
                "'channel': 'Mail'",
                "'channel': 'sms'",
                "'channelId': '" + mail + "'",
                "'placement': 'footer'")) {
            ask(page, "{'anonymousId': 'v', " + claim + "}").refused(403);
        }
        ask(page, "{'customerId': 'c'}").refused(403);
        ask(signedIn("d"), "{'customerId': 'c'}").refused(403);
        String foreign = TestTenant.create()
                .post("/customer-tokens", "{'customerId': 'c'}")
                .text("/token");
        ask(page.header("X-Customer-Token", foreign), "{}").refused(401);
        Api brief = page.header(
                "X-Customer-Token",
                tenant.post("/customer-tokens", "{'customerId': 'c', 'expiresInSeconds': 1}")
                        .text("/token"));
        await().until(() ->
                ask(brief, "{'dryRun': true}").text("/error/message").contains("expired"));

        String servers = tenant.header("Idempotency-Key", "k")
                .post("/recommend", "{'customerId': 'c', 'channel': 'Mail'}")
                .text("/recommendationId");
        assertThat(ask(signedIn("c").header("Idempotency-Key", "k"), "{}").text("/recommendationId"))
                .isNotEqualTo(servers);
        signedIn("c")
                .post("/respond", "{'recommendationId': ?, 'rank': 1, 'outcome': 'click'}", servers)
                .refused(403, "web and in_app");
        page.post("^/v1/identify", "{'anonymousId': 'v', 'traits': {'balance': 1}}")
                .refused(403);
        signedIn("c")
                .post(
                        "^/v1/batch",
                        "{'batch': [{'type': 'track', 'event': 'x'}, {'type': 'alias', 'userId': 'c', 'previousId': 'v'}]}")
                .refused(403);
        tenant.get("/events").has("{'data': []}");
    }

    @Test
    void itInventsNeitherOutcomesNorRevenue() {
        String customer = "customer-" + Ids.next();
        Api browser = signedIn(customer);
        goal("{}");
        goal("{'eventType': 'signup', 'acceptBrowserEvents': true}");
        spendMetric();
        tenant.create(
                "/behavioral-metrics",
                "{'name': 'signups', 'eventType': 'signup', 'aggregateFunction': 'count', 'acceptBrowserEvents': true}");
        String decision = ask(browser, "{}").text("/recommendationId");
        String respond = "{'recommendationId': ?, 'rank': 1, 'outcome': ?, 'idempotencyKey': ?, 'timestamp': ?}";
        assertThat(Instant.parse(browser.post("/respond", respond, decision, "impression", "order", hoursAgo(5))
                        .expect(201)
                        .text("/timestamp")))
                .isAfter(now);
        browser.post("/respond", respond, decision, "impression", "again", null).expect(200);
        browser.post("/respond", respond, decision, "convert", "k", null).refused(403);
        browser.post(
                        "/respond",
                        "{'recommendationId': ?, 'rank': 1, 'outcome': 'click', 'conversionValue': 0}",
                        decision)
                .refused(403);
        browser.post("/respond", "{'creativeId': ?, 'outcome': 'click'}", banner)
                .refused(403);
        signedIn("d").post("/respond", respond, decision, "click", "k", null).refused(403);
        page.post(
                        "/respond",
                        "{'anonymousId': ?, 'recommendationId': ?, 'rank': 1, 'outcome': 'click'}",
                        customer,
                        decision)
                .refused(403);

        browser.post(
                        "/events",
                        "[{'eventType': 'purchase', 'idempotencyKey': 'order', 'properties': {'amount': 9999}}, {'eventType': 'signup', 'properties': {'amount': 9999}}]")
                .expect(202)
                .has("{'accepted': 2}");
        browser.post("/events", "[{'eventType': 'signup'}, {'eventType': 'signup', 'customerId': 'd'}]")
                .refused(403);
        send(
                "{'eventType': 'purchase', 'customerId': ?, 'idempotencyKey': 'order', 'properties': {'amount': 12}}",
                customer);
        report().hasAt("/total", "{'impressions': 1, 'clicks': 0, 'conversions': 2, 'revenue': 12}");
        profile(customer).has("{'metrics': {'spend': 12, 'signups': 1}}");
        assertThat(tenant.audit("limit=1000").response().body()).doesNotContain(customer);
    }

    @Test
    void itsRateIsLimitedByVisitorAndByKeyApartFromTheServers() {
        Platform.operator()
                .put("/tenants/" + tenant.id() + "/rate-limits", "{'visitor': 2, 'browser': 3, 'events': 1}")
                .expect(200);
        assertThat(Stream.of("a", "a", "a", "a", "b", "c")
                        .map(visitor -> page.post("/events", "{'eventType': 'view', 'anonymousId': ?}", visitor)
                                .status()))
                .containsExactly(202, 202, 429, 429, 202, 429);
        send("{'eventType': 'view', 'customerId': 'c'}");
        tenant.post("^/v1/track", "{'event': 'view', 'userId': 'c'}").refused(429, "events");
    }
}
