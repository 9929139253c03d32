package dev.nextbest.e2e.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.Sha256;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.OpenApiContract;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TestTenant;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class GatewayIT extends PlatformTest {
    private static Api withKey(Reply issued) {
        return new Api(Platform.credentials().url(), issued.expect(201).text("/key"));
    }

    @Test
    void takesTheKeyInEitherHeaderAndATenantIdOnlyIfItAgrees() {
        Platform.anonymous()
                .header("Authorization", "Bearer " + tenant.key())
                .get("/offers")
                .expect(200);
        tenant.header("X-Tenant-Id", tenant.id()).get("/offers").expect(200);

        tenant.header("X-Tenant-Id", TestTenant.create().id()).get("/offers").refused(403, "X-Tenant-Id");
        Platform.anonymous().header("X-Tenant-Id", tenant.id()).get("/offers").refused(401, "X-API-Key");
        Platform.anonymous()
                .header("X-API-Key", "nbk_" + "0".repeat(64))
                .get("/offers")
                .refused(401, "not valid");
    }

    @Test
    void showsAKeyOnceAndStoresOnlyItsHash() {
        Reply issued = tenant.post("/api-keys", "{'name': 'Shop'}")
                .expect(201)
                .has("{'role': 'editor', 'scopes': [], 'expiresAt': null}");
        String key = issued.text("/key");
        withKey(issued).get("/offers").expect(200);

        Reply list = tenant.get("/api-keys")
                .has("{'total': 2}")
                .hasAt("/data/0", "{'name': 'Shop', 'prefix': ?}", key.substring(0, 12));

        assertThat(list.at("/data/0/lastUsedAt").isString()).isTrue();
        assertThat(list.response().body()).doesNotContain(key);
        assertThat(Platform.sql("select api_key::text from gateway.api_key where id = ?::uuid", issued.id())
                        .get(0))
                .contains(Sha256.hex(key))
                .doesNotContain(key);
    }

    @Test
    void aRevokedKeyStopsAtOnce() {
        Reply issued = tenant.post("/api-keys", "{}");
        withKey(issued).get("/offers").expect(200);

        tenant.delete("/api-keys?id=" + issued.id()).expect(204);

        withKey(issued).get("/offers").refused(401, "revoked");
        tenant.delete("/api-keys?id=" + issued.id()).refused(404);
        tenant.audit("action=revoke").hasAt("/logs/0", "{'category': 'auth', 'changedFields': ['revokedAt']}");
    }

    @Test
    void aKeyExpires() {
        Api shortLived = withKey(
                tenant.post("/api-keys", "{'expiresAt': ?}", Instant.now().plusSeconds(3)));

        await().untilAsserted(() -> shortLived.get("/channels").refused(401, "expired"));
        withKey(tenant.post("/api-keys", "{'expiresAt': '2099-01-01'}"))
                .get("/channels")
                .expect(200);
        tenant.post("/api-keys", "{'expiresAt': '2020-01-01'}").refused(400, "expiresAt");
        tenant.post("/api-keys", "{'scopes': ['everything']}").refused(400, "scopes[0]");
    }

    @Test
    void theOperatorSetsLimitsAndLetsATenantBackIn() {
        Platform.operator()
                .put("/tenants/" + tenant.id() + "/rate-limits", "{'offers': 2}")
                .expect(200)
                .has(
                        "{'rateLimits': {'recommend': 60000, 'respond': 1000, 'bulk': 1000, 'offers': 2, 'chat': 30, 'webhooks': 600, 'events': 60000, 'browser': 60000, 'visitor': 240, 'other': 60000}}");
        Api rescued = withKey(Platform.operator().post("/tenants/" + tenant.id() + "/api-keys", "{'role': 'admin'}"));

        tenant.get("/offers").expect(200);
        rescued.get("/offers").expect(200);

        tenant.get("/offers").refused(429, "limit of 2");
        tenant.get("/%6Fffers;x=1").refused(429);
        TestTenant.create().get("/offers").expect(200);
        Platform.operator()
                .put("/tenants/" + tenant.id() + "/rate-limits", "{'offers': null}")
                .hasAt("/rateLimits", "{'offers': 2000}");
        tenant.get("/offers").expect(200);
        assertThat(Platform.operator().all("/tenants?limit=100").stream()
                        .map(listed -> listed.path("id").asString()))
                .containsOnlyOnce(tenant.id());
    }

    @Test
    void bulkHasALimitOfItsOwn() {
        String limits = "/tenants/" + tenant.id() + "/rate-limits";
        Platform.operator().put(limits, "{'respond': 1}").expect(200);

        tenant.post("/respond", "{}").refused(400);
        tenant.post("/respond", "{}").refused(429, "respond limit of 1 ", "/respond/bulk", limits);
        tenant.post("/respond/bulk", "{}").refused(400);

        Platform.operator().put(limits, "{'respond': 5, 'bulk': 1}").expect(200);
        tenant.post("/respond/bulk", "{}").refused(429, "bulk limit of 1 ", limits);
        tenant.post("/respond", "{}").refused(400);
    }

    @Test
    void limitsThatWereSavedWithoutBulkGiveItThatOfRespond() {
        Platform.sql(
                "update gateway.tenant set rate_limits = ?::json where id = ?::uuid",
                "{\"respond\": 50000}",
                tenant.id());

        Platform.operator().get("/tenants/" + tenant.id()).hasAt("/rateLimits", "{'respond': 50000, 'bulk': 50000}");
        Platform.operator()
                .put("/tenants/" + tenant.id() + "/rate-limits", "{'respond': null}")
                .hasAt("/rateLimits", "{'respond': 1000, 'bulk': 50000}");
    }

    @Test
    void pingEchoesWithinTheBodyLimits() {
        tenant.post("/ping", "{'a': [1.10, null, 'é']}").expect(200).has("{'a': [1.10, null, 'é']}");
        tenant.send("POST", "/ping", "application/json", "{\"a\":".repeat(32) + "1" + "}".repeat(32))
                .expect(200);
        tenant.send("POST", "/ping", "application/json", "{\"a\":".repeat(33) + "1" + "}".repeat(33))
                .refused(400, "32 levels");
        tenant.post("/ping", "{'a': ?}", "x".repeat(2_000_000)).expect(200);
        tenant.post("/ping", "{'a': ?}", "x".repeat(2_100_000)).refused(413, "2 MB");

        byte[] undeclared = ("{\"a\": \"" + "x".repeat(6_000_000) + "\"}").getBytes(UTF_8);
        tenant.send(
                        "POST",
                        "/ping",
                        "application/json",
                        HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(undeclared)))
                .refused(413, "2 MB");
    }

    @Test
    void everyErrorHasTheEnvelope() {
        tenant.get("/nothing-here").refused(404, "no such route");
        tenant.get("^/nothing-here").refused(404);
        tenant.get("/recommend").refused(405, "POST");
        tenant.send("PATCH", "/api-keys", "application/json", "{}").refused(405);
        tenant.get("/interaction-history?customerId=%00").refused(400, "NUL");
        tenant.send("POST", "/offers", "not a type", "{}").refused(415);
        assertThat(tenant.get("/offers?limit=0").text("/error/code")).isEqualTo("BAD_REQUEST");
    }

    @Test
    void readsAUrlAsCurlSendsItAndNamesAMisspeltFilter() throws IOException {
        tenant.get("/interaction-history?customer_id=a").refused(400, "Did you mean \"customerId\"");

        assertThat(bare("GET /api/v1/customers/auth0|50%é/consent"))
                .contains("200 OK", "\"customerId\":\"auth0|50%é\"");
    }

    @Test
    void aPostThatNamesNoLengthHasNoBody() throws IOException {
        assertThat(bare("POST /api/v1/agents/" + tenant.create("/agents", "{'name': 'a'}") + "/webhooks"))
                .contains("201 Created");
    }

    private String bare(String request) throws IOException {
        try (Socket curl = new Socket(
                InetAddress.getLoopbackAddress(),
                URI.create(Platform.credentials().url()).getPort())) {
            curl.getOutputStream()
                    .write("%s HTTP/1.1\r\nHost: x\r\nConnection: close\r\nX-API-Key: %s\r\n\r\n"
                            .formatted(request, tenant.key())
                            .getBytes(UTF_8));
            return new String(curl.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void keepsACallersRequestIdOnlyIfItIsHarmless() {
        assertThat(tenant.header("X-Request-Id", "abc-1")
                        .get("/offers")
                        .response()
                        .headers()
                        .allValues("X-Request-Id"))
                .containsExactly("abc-1");
        assertThat(tenant.header("X-Request-Id", "<script>").get("/offers").header("X-Request-Id"))
                .hasSize(36);
    }

    @Test
    void reportsHealthMetricsAndTheAiProvider() {
        Platform.anonymous().get("^/actuator/health/readiness").expect(200);
        Platform.anonymous().get("^/actuator/env").refused(404);
        Platform.anonymous().get("^/actuator/prometheus").refused(404);
        tenant.at(Platform.url("decisioning")).get("^/actuator/prometheus").refused(404);
        tenant.at(Platform.credentials().management().get("gateway"))
                .get("/offers")
                .expect(404);
        assertThat(Platform.metrics("gateway"))
                .contains("http_server_requests_seconds_count", "resilience4j_circuitbreaker_state");
        assertThat(tenant.get("/status").each("/services", "status")).containsExactly("up", "up", "up", "up", "up");
        assertThat(tenant.get("/ai/config-status").expect(200).body().propertyNames())
                .containsExactly("configured", "provider");
    }

    @Test
    void theReferencePageLoadsOnlyFromTheGateway() {
        String page =
                Platform.anonymous().get("^/api/docs").expect(200).response().body();

        List<String> assets = Pattern.compile("(?:src|href)=\"(?!data:)([^\"]+)")
                .matcher(page)
                .results()
                .map(asset -> asset.group(1))
                .toList();
        assertThat(assets)
                .hasSize(3)
                .allSatisfy(asset -> Platform.anonymous().get("^" + asset).expect(200));
    }

    @Test
    void theContractCheckCanFail() {
        JsonNode ref = Api.json("{'$ref': '#/components/schemas/Ref'}");

        assertThat(OpenApiContract.violations(ref, Api.json("{'id': 'a', 'name': 'b'}")))
                .isEmpty();
        assertThat(OpenApiContract.violations(ref, Api.json("{'id': 1, 'surplus': true}")))
                .hasSize(3);
    }
}
