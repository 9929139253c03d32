package dev.nextbest.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.Api;
import dev.nextbest.standalone.support.Child;
import dev.nextbest.standalone.support.Platform;
import dev.nextbest.standalone.support.PlatformTest;
import dev.nextbest.standalone.support.Replica;
import dev.nextbest.standalone.support.Reply;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each service from its own jar, configured by its environment alone, with a heap of 128 MB. */
class ServiceJarsIT extends PlatformTest {
    private static final Map<String, Replica> REPLICAS = new HashMap<>();

    private final Api viaJars = tenant.at(REPLICAS.get("gateway").url());

    @BeforeAll
    static void start() {
        Map<String, String> gateway = new HashMap<>(Map.of("NEXTBEST_RATE_LIMITS", "off"));
        for (String service : List.of("decisioning", "interaction", "ai", "audit")) {
            REPLICAS.put(
                    service,
                    Replica.start(
                            service,
                            Map.of(
                                    "AI_PROVIDER",
                                    "anthropic",
                                    "AI_API_KEY",
                                    "test-key",
                                    "ML_WORKER_URL",
                                    Platform.url("ai"))));
            gateway.put(Replica.urlSetting(service), REPLICAS.get(service).url());
        }
        REPLICAS.put("gateway", Replica.start("gateway", gateway));
        REPLICAS.values().forEach(Replica::awaitReady);
    }

    @AfterAll
    static void stop() {
        REPLICAS.values().parallelStream().forEach(Replica::close);
    }

    @Test
    void anEditOnOneReplicaReachesTheOther() {
        String offer = tenant.offer("Card");
        viaJars.post("/recommend", "{'customerId': 'c'}").has("{'count': 1}");

        tenant.put("/offers", "{'id': ?, 'status': 'paused'}", offer).expect(200);

        await().untilAsserted(
                        () -> viaJars.post("/recommend", "{'customerId': 'c'}").has("{'count': 0}"));
    }

    @Test
    void twoReplicasRecordOnceAndKeepOneChain() {
        String creative = tenant.creative(tenant.offer("Card"), tenant.channel("Mail", "{}"));

        List<Integer> statuses = concurrently(
                20,
                100,
                i -> (i % 2 == 0 ? tenant : viaJars)
                        .post(
                                "/respond",
                                "{'customerId': 'c', 'creativeId': ?, 'outcome': 'click', 'idempotencyKey': ?}",
                                creative,
                                "k" + i / 10)
                        .status());

        assertThat(statuses)
                .containsOnly(200, 201)
                .filteredOn(status -> status == 201)
                .hasSize(10);
        tenant.audit("action=respond").has("{'total': 10}");
        viaJars.get("/audit-logs/verify").has("{'intact': true, 'complete': true}");
    }

    @Test
    void settingsComeFromTheEnvironment() {
        Platform.operator()
                .put("/tenants/" + tenant.id() + "/rate-limits", "{'offers': 1}")
                .expect(200);

        assertThat(IntStream.range(0, 3).map(i -> viaJars.get("/offers").status()))
                .containsExactly(200, 200, 200);
        viaJars.get("/ai/config-status").has("{'configured': true, 'provider': 'anthropic'}");
        viaJars.get("/ai/ml-worker/status").has("{'connected': true, 'url': ?}", Platform.url("ai"));
        String job = viaJars.post("/ai/analyze/content", "{'preferredTier': 'ml_worker'}")
                .text("/jobId");
        await().untilAsserted(() -> viaJars.get("/ai/jobs/" + job).has("{'status': 'completed'}"));
        viaJars.get("^/api/docs/swagger-ui.css").expect(200);
        viaJars.get("^" + viaJars.get("^/").response().body().replaceFirst("(?s).*src=\"(/assets/[^\"]+)\".*", "$1"))
                .expect(200);
    }

    @Test
    void aServiceWithoutItsSecretSaysSoAndStops() {
        try (Replica insecure = Replica.start("ai", Map.of("NEXTBEST_IDENTITY_SECRET", ""))) {
            assertThat(insecure.process().awaitExit()).isEqualTo(1);
            assertThat(insecure.process().output()).contains("Set NEXTBEST_IDENTITY_SECRET");
        }
    }

    @Test
    void decisionsAndEditsGoOnWithoutKafkaOrAnotherService() {
        String nowhere = "127.0.0.1:" + Ports.anyFree();
        try (Replica cutOff = Replica.start("decisioning", Map.of("NEXTBEST_KAFKA_BOOTSTRAP", nowhere));
                Replica gateway = Replica.start(
                        "gateway",
                        Map.of("NEXTBEST_DECISIONING_URL", cutOff.url(), "NEXTBEST_AUDIT_URL", "http://" + nowhere))) {
            cutOff.awaitReady();
            Api api = tenant.at(gateway.awaitReady().url());

            api.create("/offers", "{'name': 'Card', 'status': 'active'}");
            api.post("/recommend", "{'customerId': 'c'}").has("{'count': 1}");

            api.get("/audit-logs").refused(503, "audit service");
            api.get("/status").has("{'caughtUp': false}").hasAt("/services/4", "{'name': 'audit', 'status': 'down'}");
        }
        tenant.audit("entityType=offer").has("{'total': 1}");
    }

    @Test
    void aLogLargerThanTheHeapVerifiesAndExports(@TempDir Path folder) throws IOException, InterruptedException {
        tenant.awaitCaughtUp();
        for (int batch = 0; batch < 15; batch++) {
            tenant.enter(
                    Instant.now(),
                    Stream.generate(() -> Json.object().put("text", "x".repeat(100_000)))
                            .limit(100));
        }
        viaJars.get("/audit-logs/verify").has("{'intact': true, 'verified': 1502}");

        Path export = folder.resolve("audit.json");
        try (InputStream body = viaJars.download("/audit-export")) {
            assertThat(Files.copy(body, export)).isGreaterThan(128L << 20);
        }
        try (Child check = Child.start(
                Platform.HOME,
                Map.of("NEXTBEST_JAVA_OPTS", "-Xmx48m"),
                "./nextbest",
                "verify-audit",
                export.toString(),
                "--public-key",
                AuditExportIT.publicKeys(tenant))) {
            assertThat(check.awaitExit()).as(check.output()).isZero();
        }

        try (InputStream body = viaJars.download("/audit-export?format=csv")) {
            Platform.tamper("delete from audit.audit_entry where tenant_id = ?::uuid and sequence > 600", tenant.id());
            Path part = folder.resolve("part.csv");
            assertThatThrownBy(() -> Files.copy(body, part)).isInstanceOf(IOException.class);
            try (Stream<String> lines = Files.lines(part)) {
                assertThat(lines.reduce((earlier, last) -> last))
                        .hasValue("\"THE EXPORT FAILED HERE AND IS NOT COMPLETE");
            }
        }
    }

    /** The file is larger than either heap that it passes through. */
    @Test
    void aLargeFileImportsInASmallHeap(@TempDir Path folder) throws IOException {
        int rows = Platform.FULL_SIZE ? 1_000_000 : 200_000;
        Path file = folder.resolve("large.csv");
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("customer_id,score,note\n");
            for (int row = 1; row <= rows; row++) {
                out.write("c" + row + "," + (row < rows ? row % 100 : "0.5") + ","
                        + "note ".repeat(26_000_000 / rows + 5) + row + "\n");
            }
        }
        assertThat(Files.size(file)).isGreaterThan(128L << 20);

        Reply result = viaJars.send("POST", "/schemas/import", "text/csv", HttpRequest.BodyPublishers.ofFile(file));

        result.expect(200)
                .has("{'rows': ?, 'inserted': ?, 'rejected': 0}", rows, rows)
                .hasAt("/fields/1", "{'dataType': 'numeric'}");
        tenant.get("/schemas/" + result.text("/schemaId") + "/data?offset=" + (rows - 1))
                .has("{'total': ?}", rows)
                .hasAt("/rows/0", "{'score': 0.5}");
    }
}
